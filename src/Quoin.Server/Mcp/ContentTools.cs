using System.Buffers;
using System.Text.Json;
using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Credentials;
using Quoin.Content.Entries;
using Quoin.Content.Queries;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Values;
using Quoin.Server.Access;
using Quoin.Server.Composing;
using Quoin.Server.Content;

namespace Quoin.Server.Mcp;

/// <summary>What each tool does. An agent's writes are drafts unless it asks to publish.</summary>
internal sealed class ContentTools(Backend backend, JobRunner jobs, Caller caller, CancellationToken cancellation)
{
    private readonly EntryWrites writes = new(backend, caller, cancellation);

    public async Task<JsonNode?> CallAsync(ToolKind kind, Collection collection, JsonNode? given)
    {
        caller.Require(kind.Needs);
        var (model, arguments) = (collection.Name, new JsonFields(given, "The call", kind.Arguments));
        var options = new WriteOptions(IsDraft: true, arguments.Count("ifMatch") is { } revision ? [revision] : null);
        return kind.Verb switch
        {
            "list" => await ReadAsync((reader, writer) => reader.ListAsync(reader.Schema.Require(model), QueryOf(arguments), writer)),
            "get" => await ReadAsync(
                (reader, writer) => reader.GetAsync(reader.Schema.Require(model), arguments.RequiredText("id"), QueryOf(arguments), writer)
            ),
            "count" => new JsonObject
            {
                ["count"] = await QueryAsync(reader => reader.CountAsync(reader.Schema.Require(model), QueryOf(arguments))),
            },
            "create" or "update" => await SaveAsync(
                collection.Model,
                kind.Verb == "create" ? null : arguments.RequiredText("id"),
                arguments,
                options
            ),
            "publish" => (await writes.RunAsync(writer => writer.PublishAsync(model, arguments.RequiredText("id"), options))).ToJson(),
            "delete" => new JsonObject
            {
                ["deleted"] = (
                    await writes.RunAsync(writer =>
                        writer.DeleteAsync(model, arguments.RequiredText("id"), options with { IsDraft = false })
                    )
                ).Id,
            },
            _ => await ComposeAsync(model, given),
        };
    }

    /// <summary>An agent that can write sees its own unpublished changes.</summary>
    private EntryQuery QueryOf(JsonFields arguments) =>
        new()
        {
            Where = arguments["where"],
            Search = arguments.Text("search"),
            Select = arguments.Texts("select") is { } select ? string.Join(',', select) : null,
            Include = arguments.Texts("include") is { } include ? string.Join(',', include) : null,
            OrderBy = arguments.Text("orderBy"),
            Limit = (int)(arguments.Count("limit", Limits.PageSize) ?? ToolKind.DefaultLimit),
            Cursor = arguments.Text("cursor"),
            IsDraft = caller.Scopes.Allow(Scopes.ContentWrite),
        };

    private Task<T> QueryAsync<T>(Func<EntryReader, Task<T>> query) =>
        backend.Store.QueryAsync(caller.SeesDrafts, query, cancellation: cancellation);

    private Task<JsonNode?> ReadAsync(Func<EntryReader, Utf8JsonWriter, Task> read) =>
        QueryAsync(async reader =>
        {
            var buffer = new ArrayBufferWriter<byte>();
            await using (var writer = new Utf8JsonWriter(buffer, JsonText.WriterOptions))
                await read(reader, writer);
            return JsonNode.Parse(buffer.WrittenSpan, documentOptions: JsonText.DocumentOptions);
        });

    private async Task<JsonNode?> SaveAsync(Model model, string? id, JsonFields arguments, WriteOptions options)
    {
        var data = Retag(arguments.Object("data") ?? throw arguments.Bad("data", "required", "Is required."), new NestedType(model));
        var body = await writes.WithPipesAsync(model.Name, id, data, isDraft: true);
        return await writes.RunAsync(async writer =>
        {
            var entry = await (
                id is null ? writer.CreateAsync(model.Name, body, options) : writer.UpdateAsync(model.Name, id, body, options)
            );
            return (arguments.Flag("publish") == true ? await writer.PublishAsync(model.Name, entry.Id) : entry).ToJson();
        });
    }

    /// <summary>Tool schemas name a member under <c>_type</c>, since some hosts refuse a "$" in a name.</summary>
    private static JsonNode? Retag(JsonNode? value, FieldType type)
    {
        if (value is JsonArray items && type.Alternatives.OfType<ListType>().FirstOrDefault() is { } list)
            return new JsonArray([.. items.Select(item => Retag(item, list.Item))]);
        if (value is not JsonObject item || !type.Alternatives.Any(member => member is NestedType))
            return value?.DeepClone();

        var tag = (item[ToolKind.MemberTag] ?? item[SystemFields.TypeTag]).AsText();
        var model = (UnionChoice.Tagged(tag, type) ?? UnionChoice.BestFit(item, type).Members[0]).Model;
        var retagged = new JsonObject();
        foreach (var (key, member) in item)
            retagged[key == ToolKind.MemberTag ? SystemFields.TypeTag : key] = model.Find(key) is { } field
                ? Retag(member, field.Type)
                : member?.DeepClone();
        return retagged;
    }

    private async Task<JsonNode?> ComposeAsync(string model, JsonNode? arguments)
    {
        var job = await jobs.WaitAsync((await jobs.StartAsync(model, ComposeOrder.FromBody(arguments, caller), caller)).Id, cancellation);
        return job.Outcome["error"] is { } error
            ? throw new QuoinException(Failure.Provider, error["code"].AsText() ?? "", error["message"].AsText() ?? "")
            : job.Outcome["value"];
    }
}
