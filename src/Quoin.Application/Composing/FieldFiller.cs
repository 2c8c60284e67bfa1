using System.Text.Json.Nodes;
using Quoin.Compose;
using Quoin.Compose.Prompts;
using Quoin.Compose.Streaming;
using Quoin.Content;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Content.Queries;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;

namespace Quoin.Application.Composing;

/// <param name="Prompt">Null to have them suit the rest of each entry.</param>
internal sealed record FillOrder(string Model, IReadOnlyList<string> Fields, JsonNode? Where, string? Prompt);

/// <param name="Skipped">Entries that a person edited or deleted while the LLM was writing.</param>
internal sealed record FillSummary(long Filled, long Skipped, IReadOnlyList<(string Id, string Reason)> Failures, Usage Usage);

/// <summary>
/// Fills fields where they are unset, across a collection. Each entry is stored as soon as it is written, and the next
/// run only finds those that are left, so it can be stopped and started again at any time.
/// </summary>
internal sealed class FieldFiller(EntryStore entries, ComposeTools tools, Caller caller, FillOrder order)
{
    private const int EntriesAtOnce = 4;
    private const int PageSize = 100;

    private readonly Lock gate = new();
    private readonly List<(string, string)> failures = [];
    private long filled;
    private long skipped;
    private long seen;
    private Usage usage;

    public async Task<FillSummary> RunAsync(Action<Progress>? progress, CancellationToken cancellation)
    {
        var collection = (await entries.SchemaAsync()).Require(order.Model);

        // This refuses fields that cannot be written, also where no entry lacks them.
        tools.CompositionOf(new ComposeRequest(collection.Model, "") { Fields = order.Fields });

        var query = new EntryQuery
        {
            Where = Candidates(),
            Select = [SystemFields.Id],
            Limit = PageSize,
        };
        var total = await entries.ReadAsync(caller, reader => reader.CountAsync(collection, query), cancellation);
        var atOnce = new ParallelOptions { MaxDegreeOfParallelism = EntriesAtOnce, CancellationToken = cancellation };
        do
        {
            var page = await entries.ReadAsync(
                caller,
                reader => reader.PageAsync(reader.Schema.Require(order.Model), query, entry => entry.Id),
                cancellation
            );
            await Parallel.ForEachAsync(page.Items, atOnce, async (id, token) =>
            {
                await FillAsync(id, token);
                lock (gate)
                    progress?.Invoke(new Progress($"Filling {order.Model}", ++seen, total));
            });
            query = query with { Cursor = page.NextCursor };
        } while (query.Cursor is not null);

        return new FillSummary(filled, skipped, failures, usage);
    }

    private JsonObject Candidates()
    {
        var anyUnset = new JsonObject { ["OR"] = new JsonArray([.. order.Fields.Select(field => new JsonObject { [field] = null })]) };
        return order.Where is null ? anyUnset : new JsonObject { ["AND"] = new JsonArray(anyUnset, order.Where.DeepClone()) };
    }

    private async Task FillAsync(string id, CancellationToken cancellation)
    {
        // A filter also matches a 0 that was written on purpose, and does not see what an earlier run left unpublished.
        var entry = await entries.ReadAsync(
            caller,
            reader => reader.FindAsync(reader.Schema.Require(order.Model), id, isDraft: true),
            cancellation
        );
        if (entry is null || order.Fields.Where(name => IsUnset(entry, name)).ToList() is not [_, ..] unset)
            return;

        var composer = new EntryComposer(
            entries,
            caller,
            new ComposeOrder(order.Prompt ?? PromptText.Fill(unset)) { Entry = id, Fields = unset }
        );
        var request = await composer.PrepareAsync(entry.Collection.Model, entry.ToJson());
        var composition = tools.CompositionOf(request);
        try
        {
            var value = await composition.RunAsync(cancellation);
            if (unset.Exists(name => IsFilled(value[name], request.Current?[name])) && await TrySaveAsync(composer, request, value))
                Interlocked.Increment(ref filled);
            else
                Interlocked.Increment(ref skipped);
        }
        catch (QuoinException failure) when (failure.ConcernsOneValue)
        {
            lock (gate)
                failures.Add((id, failure.Message));
        }
        finally
        {
            lock (gate)
                usage += composition.Usage;
        }
    }

    /// <summary>False where a person has edited or deleted the entry meanwhile.</summary>
    private async Task<bool> TrySaveAsync(EntryComposer composer, ComposeRequest request, JsonObject value)
    {
        try
        {
            await entries.WriteAsync(caller, writer => composer.SaveAsync(writer, request, value));
            return true;
        }
        catch (QuoinException overtaken) when (overtaken.Failure is Failure.Stale or Failure.NotFound)
        {
            return false;
        }
    }

    /// <summary>A migration fills a new required text or list with "" or [], which is as good as unset.</summary>
    private static bool IsUnset(Entry entry, string name) =>
        entry.Collection.Model.Find(name) is not null
        && (entry.Values[name] is null or JsonArray { Count: 0 } || entry.Values[name].AsText() is "");

    /// <summary>A 0 or false is an answer, though an unset field reads the same.</summary>
    private static bool IsFilled(JsonNode? value, JsonNode? before) =>
        !JsonNode.DeepEquals(value, before) || value.AsNumber() is not null || value.AsBoolean() is not null;
}
