using System.Text.Json;
using System.Text.Json.Nodes;
using Quoin.Application;
using Quoin.Application.Composing;
using Quoin.Application.Publishing;
using Quoin.Application.Writing;
using Quoin.Content;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Content.Queries;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Values;

namespace Quoin.Server.Mcp;

/// <summary>One call of a tool. An agent's writes are drafts unless it asks to publish.</summary>
internal sealed class ToolCall(Node node, Caller caller, Collection collection, JsonFields arguments, ToolRequest request)
{
    private readonly CancellationToken cancellation = request.Cancellation;
    private readonly string model = collection.Name;
    private readonly EntryWrites writes = node.Backend.WritesFor(caller, request.Cancellation);
    private readonly WriteOptions options = new(
        IsDraft: true,
        arguments.Count("ifMatch") is { } revision ? [revision] : null,
        arguments.Flag("merge") == true
    )
    {
        IsIncomplete = arguments.Flag("incomplete") == true,
    };

    private string Id => arguments.RequiredText("id");

    /// <summary>An agent that can write sees its own unpublished changes.</summary>
    private EntryQuery Query => EntryQuery.From(arguments, ToolKind.DefaultLimit) with { IsDraft = caller.Rights.SeesUnpublished };

    public static Task AnswerAsync(Utf8JsonWriter answer, JsonNode? value)
    {
        JsonText.Write(answer, value);
        return Task.CompletedTask;
    }

    public async Task RunAsync(ToolVerb verb, Utf8JsonWriter answer)
    {
        await (
            verb switch
            {
                ToolVerb.List => node.Backend.Store.Entries.ListAsync(caller, model, Query, new WholePage(answer), cancellation),
                ToolVerb.Get => ReadAsync((reader, stored) => reader.GetAsync(stored, Id, Query, answer)),
                ToolVerb.Count => AnswerAsync(
                    answer,
                    new JsonObject { ["count"] = await ReadAsync((reader, stored) => reader.CountAsync(stored, Query)) }
                ),
                ToolVerb.Create => ConfirmAsync(answer, await SaveAsync(id: null)),
                ToolVerb.Update => ConfirmAsync(answer, await SaveAsync(Id)),
                ToolVerb.Publish => ConfirmAsync(answer, await SetStatusAsync()),
                ToolVerb.Delete => AnswerAsync(answer, await DeleteAsync()),
                ToolVerb.Compose => ConfirmAsync(answer, await ComposeAsync()),
            }
        );
        if (verb is ToolVerb.List or ToolVerb.Get)
            await RefuseIfLargeAsync(answer);
    }

    /// <summary>A write that has happened is never answered with a refusal, so an entry that is too large comes without its fields.</summary>
    private static Task ConfirmAsync(Utf8JsonWriter answer, JsonObject? entry)
    {
        if (entry is not null && JsonSize.Of(entry).Bytes > Limits.ToolAnswerBytes)
            entry = SystemFields.TakeFrom(entry);
        return AnswerAsync(answer, entry);
    }

    private static Task RefuseIfLargeAsync(Utf8JsonWriter answer) =>
        answer.BytesCommitted + answer.BytesPending <= Limits.ToolAnswerBytes
            ? Task.CompletedTask
            : throw BadQuery.At(
                "limit",
                "too_large",
                $"This answer would be more than {Limits.ToolAnswerBytes >> 20} MB. Lower the limit, or select less."
            );

    private Task<T> ReadAsync<T>(Func<EntryReader, Collection, Task<T>> read) =>
        node.Backend.Store.Entries.ReadAsync(caller, reader => read(reader, reader.Schema.Require(model)), cancellation);

    private async Task<JsonObject> SaveAsync(string? id)
    {
        var data = Retag(
            arguments.Object("data") ?? throw arguments.Bad("data", "required", "Is required."),
            new NestedType(collection.Model)
        );
        var publishes = arguments.Flag("publish") == true;
        if (publishes && options.IsIncomplete)
            throw arguments.Bad(
                "incomplete",
                "conflicting_parameters",
                "What is published has to be complete. Give either publish or incomplete."
            );
        return (await writes.SaveAsync(model, id, data, options, publishes)).Entry.ToJson();
    }

    private async Task<JsonObject> SetStatusAsync()
    {
        var entry = new WantedEntry(model, Id, Publishes: arguments.Flag("unpublish") != true, options.Expected);
        var releases = node.Backend.ReleasesFor(caller, cancellation);
        if (ReleaseRequest.TimeInQuery(arguments.Text("at")) is { } at && await releases.ScheduleAsync(entry, at) is { } release)
            return release;
        return (
            await (entry.Publishes ? writes.PublishAsync(model, Id, options) : writes.UnpublishAsync(model, Id, options))
        ).Entry.ToJson();
    }

    private async Task<JsonObject> DeleteAsync() =>
        new() { ["deleted"] = (await writes.DeleteAsync(model, Id, options with { IsDraft = false })).Entry.Id };

    /// <summary>Tool schemas name a member under <c>_type</c>, since some hosts refuse a "$" in a name.</summary>
    private static JsonNode? Retag(JsonNode? value, FieldType type)
    {
        if (value is JsonArray items && type.Alternatives.OfType<ListType>().FirstOrDefault() is { } list)
            return new JsonArray([.. items.Select(item => Retag(item, list.Item))]);
        if (value is not JsonObject item || !type.Alternatives.Any(member => member is NestedType))
            return value?.DeepClone();

        var tag = (item[ToolKind.MemberTag] ?? item[SystemFields.TypeTag]).AsText();
        // Finding the best fit copies every text, so it is left to unions.
        var model = (type as NestedType ?? UnionChoice.Tagged(tag, type) ?? UnionChoice.BestFit(item, type).Members[0]).Model;
        var retagged = new JsonObject();
        foreach (var (key, member) in item)
            retagged[key == ToolKind.MemberTag ? SystemFields.TypeTag : key] = model.Find(key) is { } field
                ? Retag(member, field.Type)
                : member?.DeepClone();
        return retagged;
    }

    private async Task<JsonObject?> ComposeAsync()
    {
        var job = await request.ComposeAsync(node.Jobs, caller, model, ComposeOrder.Parse(arguments));
        return job.Outcome.Error is { } error ? throw new QuoinException(Failure.Provider, error.Code, error.Message) : job.Outcome.Value;
    }

    /// <summary>A tool's answer is sent as one message, so a page that would need parts is refused.</summary>
    private sealed record WholePage(Utf8JsonWriter Writer) : IPageOutput
    {
        public Task FlushIfFullAsync() => RefuseIfLargeAsync(Writer);

        public Task PauseAsync() => Task.CompletedTask;
    }
}
