using System.Text.Json.Nodes;
using Quoin.Content.Credentials;
using Quoin.Content.Entries;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;
using Quoin.Server.Http;

namespace Quoin.Server.Content;

/// <summary>Many writes in one transaction.</summary>
internal static class BatchRoutes
{
    public static readonly Route[] All = [new("POST", "/api/batch", Scopes.ContentWrite, RunAsync)];

    private static readonly string[] Kinds = ["create", "update", "delete", "publish"];

    private static async Task RunAsync(Call call)
    {
        var request = new JsonFields(await call.BodyAsync(), "The batch", ["operations"]);
        if (request["operations"] is JsonArray { Count: > Limits.BatchOperations })
            throw new QuoinException(
                Failure.TooLarge,
                "too_large",
                $"A batch has at most {Limits.BatchOperations:N0} operations. For more, use import."
            );
        var operations = (
            request.List("operations", "op", "model", "id", "data", "ref", "draft", "ifMatch")
            ?? throw request.Bad("operations", "required", "Is required.")
        ).ConvertAll(Parse);

        // An entry's id is chosen up front, so that later operations can name it before anything is written.
        var ids = new Dictionary<string, string>();
        var writes = new EntryWrites(call.Backend, call.Caller, call.Http.RequestAborted);
        for (var i = 0; i < operations.Count; i++)
        {
            var operation = operations[i];
            var id =
                operation.Kind == "create"
                    ? Ids.New()
                    : Resolve(operation.Id, ids).AsText()
                        ?? throw operation.Source.Bad("id", "required", "Expected an id, or {\"$ref\": NAME} of an earlier create.");
            var data = operation.Kind is "create" or "update"
                ? await At(i, () =>
                    writes.WithPipesAsync(
                        operation.Model,
                        operation.Kind == "create" ? null : id,
                        Resolve(operation.Data, ids),
                        operation.Options.IsDraft
                    )
                )
                : null;
            operations[i] = operation with { Id = id, Data = data };
            if (operation.Source.Text("ref") is { } name && !ids.TryAdd(name, id))
                throw operation.Source.Bad("ref", "not_unique", "An earlier operation has this name.");
        }

        await call.ReplyAsync(
            await writes.RunAsync(async writer =>
            {
                var results = new JsonArray();
                foreach (var (i, operation) in operations.Index())
                    results.Add(await At(i, () => ApplyAsync(writer, operation)));
                return new JsonObject { ["results"] = results };
            })
        );
    }

    private static Operation Parse(JsonFields source)
    {
        var kind = source.RequiredText("op");
        return !Kinds.Contains(kind)
            ? throw source.Bad("op", "wrong_type", Spelling.Suggest(kind, Kinds))
            : new Operation(
                source,
                kind,
                source.RequiredText("model"),
                source["id"],
                source["data"],
                new WriteOptions(source.Flag("draft") == true, source.Count("ifMatch") is { } revision ? [revision] : null)
            );
    }

    private static async Task<JsonNode?> ApplyAsync(EntryWriter writer, Operation operation)
    {
        var (model, id) = (operation.Model, operation.Id.AsText() ?? "");
        var entry = await (
            operation.Kind switch
            {
                "create" => writer.CreateAsync(model, operation.Data, operation.Options, id),
                "update" => writer.UpdateAsync(model, id, operation.Data, operation.Options),
                "publish" => writer.PublishAsync(model, id, operation.Options),
                _ => writer.DeleteAsync(model, id, operation.Options),
            }
        );
        return operation.Kind == "delete" ? null : entry.ToJson();
    }

    /// <summary>A copy in which each <c>{"$ref": NAME}</c> of an earlier operation is that entry's id.</summary>
    private static JsonNode? Resolve(JsonNode? value, Dictionary<string, string> ids) =>
        value switch
        {
            JsonObject { Count: 1 } marker when marker["$ref"].AsText() is { } name && ids.TryGetValue(name, out var id) => id,
            JsonObject item => new JsonObject(item.Select(pair => KeyValuePair.Create(pair.Key, Resolve(pair.Value, ids)))),
            JsonArray items => new JsonArray([.. items.Select(item => Resolve(item, ids))]),
            _ => value?.DeepClone(),
        };

    /// <summary>Makes a refusal say which operation it is about.</summary>
    private static async Task<JsonNode?> At(int index, Func<Task<JsonNode?>> step)
    {
        try
        {
            return await step();
        }
        catch (QuoinException refusal) when (refusal.Failure != Failure.Unavailable)
        {
            var place = $"operations[{index}]";
            throw new QuoinException(refusal.Failure, refusal.Code, $"Nothing was written. {place}: {refusal.Message}")
            {
                Errors =
                    refusal.Errors.Count == 0 || refusal.Code == "still_referenced"
                        ? [new ValueError(place, refusal.Code, refusal.Message), .. refusal.Errors]
                        :
                        [
                            .. refusal.Errors.Select(error =>
                                error with
                                {
                                    Path = $"{place}.data{(error.Path.Length > 0 ? "." : "")}{error.Path}",
                                }
                            ),
                        ],
            };
        }
    }

    private sealed record Operation(JsonFields Source, string Kind, string Model, JsonNode? Id, JsonNode? Data, WriteOptions Options);
}
