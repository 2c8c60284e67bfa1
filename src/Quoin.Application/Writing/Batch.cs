using System.Text.Json.Nodes;
using Quoin.Content;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Application.Writing;

/// <summary>Many writes that succeed or fail together. A refusal says which of them it is about.</summary>
internal sealed class Batch(JsonNode? request)
{
    private readonly List<BatchOperation> operations = BatchOperation.ListIn(request);
    private readonly Dictionary<string, string> idsByName = [];
    private readonly List<Step> steps = [];

    /// <param name="id">Null for a new entry.</param>
    public delegate Task<JsonNode?> RunPipes(string model, string? id, JsonNode? body, bool isDraft);

    /// <summary>An entry's id is chosen up front, so that later operations can name it before anything is written.</summary>
    public async Task PrepareAsync(RunPipes runPipes)
    {
        foreach (var (i, operation) in operations.Index())
        {
            var source = operation.Source;
            var existing = operation.Action == BatchAction.Create ? null : IdIn(source);
            var data = operation.Action is BatchAction.Create or BatchAction.Update
                ? await At(i, () => runPipes(operation.Model, existing, Resolve(source["data"]), operation.Options.IsDraft))
                : null;

            steps.Add(new Step(operation, existing ?? Ids.New(), data));
            if (source.Text("ref") is { } name && !idsByName.TryAdd(name, steps[^1].Id))
                throw source.Bad("ref", "not_unique", "An earlier operation has this name.");
        }
    }

    public async Task<List<Entry?>> ApplyAsync(EntryWriter writer)
    {
        var results = new List<Entry?>();
        foreach (var (i, step) in steps.Index())
        {
            var entry = await At(i, () => ApplyAsync(writer, step));
            results.Add(step.Operation.Action == BatchAction.Delete ? null : entry);
        }
        return results;
    }

    private static Task<Entry> ApplyAsync(EntryWriter writer, Step step)
    {
        var (_, action, model, options) = step.Operation;
        return action switch
        {
            BatchAction.Create => writer.CreateAsync(model, step.Data, options, step.Id),
            BatchAction.Update => writer.UpdateAsync(model, step.Id, step.Data, options),
            BatchAction.Publish => writer.PublishAsync(model, step.Id, options),
            BatchAction.Delete => writer.DeleteAsync(model, step.Id, options),
        };
    }

    private static async Task<T> At<T>(int index, Func<Task<T>> step)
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
                Errors = ErrorsAt(place, refusal),
            };
        }
    }

    private static List<ValueError> ErrorsAt(string place, QuoinException refusal)
    {
        var areAboutOtherEntries = refusal.Errors.All(error => error.Entry is not null);
        if (areAboutOtherEntries)
            return [new ValueError(place, refusal.Code, refusal.Message), .. refusal.Errors];

        return [.. refusal.Errors.Select(error => error with { Path = $"{place}.data{(error.Path.Length > 0 ? "." : "")}{error.Path}" })];
    }

    private string IdIn(JsonFields source) =>
        Resolve(source["id"]).AsText() ?? throw source.Bad("id", "required", "Expected an id, or {\"$ref\": NAME} of an earlier create.");

    /// <summary>A copy in which each <c>{"$ref": NAME}</c> of an earlier operation is that entry's id.</summary>
    private JsonNode? Resolve(JsonNode? value) =>
        value switch
        {
            JsonObject { Count: 1 } marker when marker["$ref"].AsText() is { } name && idsByName.TryGetValue(name, out var id) => id,
            JsonObject item => new JsonObject(item.Select(pair => KeyValuePair.Create(pair.Key, Resolve(pair.Value)))),
            JsonArray items => new JsonArray([.. items.Select(Resolve)]),
            _ => value?.DeepClone(),
        };

    private sealed record Step(BatchOperation Operation, string Id, JsonNode? Data);
}
