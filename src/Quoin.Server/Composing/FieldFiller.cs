using System.Text.Json.Nodes;
using Quoin.Compose;
using Quoin.Compose.Prompts;
using Quoin.Compose.Streaming;
using Quoin.Content;
using Quoin.Content.Entries;
using Quoin.Content.Queries;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;

namespace Quoin.Server.Composing;

/// <param name="Skipped">Entries that a person edited or deleted while the LLM was writing.</param>
internal sealed record FillSummary(long Filled, long Skipped, IReadOnlyList<(string Id, string Reason)> Failures, Usage Usage);

/// <summary>
/// Fills fields where they are unset, across a collection. Each entry is stored as soon as it is written, and the next
/// run only finds those that are left, so it can be stopped and started again at any time.
/// </summary>
internal sealed class FieldFiller(Backend backend, string model, IReadOnlyList<string> fields, string? prompt, string actor)
{
    private const int EntriesAtOnce = 4;
    private const int PageSize = 100;

    private readonly Lock gate = new();
    private readonly List<(string, string)> failures = [];
    private (long Filled, long Skipped, long Seen, Usage Usage) tally;

    public async Task<FillSummary> RunAsync(JsonNode? where, Action<Progress>? progress, CancellationToken cancellation)
    {
        var collection = (await backend.Store.SchemaAsync()).Require(model);
        _ = new Composition(new ComposeRequest(collection.Model, "") { Fields = fields }, backend.Llm, backend.Functions, _ => { });

        var anyUnset = new JsonObject { ["OR"] = new JsonArray([.. fields.Select(field => new JsonObject { [field] = null })]) };
        var query = new EntryQuery
        {
            Where = where is null ? anyUnset : new JsonObject { ["AND"] = new JsonArray(anyUnset, where.DeepClone()) },
            Limit = PageSize,
        };
        var total = await ReadAsync(reader => reader.CountAsync(collection, query), cancellation);
        do
        {
            var page = await ReadAsync(reader => reader.PageAsync(reader.Schema.Require(model), query), cancellation);
            await Parallel.ForEachAsync(
                page.Items,
                new ParallelOptions { MaxDegreeOfParallelism = EntriesAtOnce, CancellationToken = cancellation },
                async (entry, token) =>
                {
                    await FillAsync(entry, token);
                    lock (gate)
                        progress?.Invoke(new Progress($"Filling {model}", ++tally.Seen, total));
                }
            );
            query = query with { Cursor = page.NextCursor };
        } while (query.Cursor is not null);
        return new FillSummary(tally.Filled, tally.Skipped, failures, tally.Usage);
    }

    private async Task FillAsync(Entry published, CancellationToken cancellation)
    {
        // A filter also matches a 0 that was written on purpose, and does not see what an earlier run left unpublished.
        var entry = await ReadAsync(reader => reader.FindAsync(reader.Schema.Require(model), published.Id, isDraft: true), cancellation);
        if (entry is null || fields.Where(name => IsUnset(entry, entry.Collection.Model.Find(name))).ToList() is not [_, ..] unset)
            return;

        var composer = new EntryComposer(
            backend.Store,
            new ComposeOrder(prompt ?? PromptText.Fill(unset), actor, SeesDrafts: true) { Entry = entry.Id, Fields = unset }
        );
        var request = await composer.PrepareAsync(entry.Collection.Model, entry.ToJson());
        var composition = new Composition(request, backend.Llm, backend.Functions, _ => { });
        try
        {
            var value = await composition.RunAsync(cancellation);
            var isFilled = unset.Exists(name =>
                !JsonNode.DeepEquals(value[name], request.Current?[name])
                || value[name].AsNumber() is not null
                || value[name].AsBoolean() is not null
            );
            if (isFilled)
                await backend.Store.WriteAsync(actor, writer => composer.SaveAsync(writer, request, value));
            Count(() => _ = isFilled ? tally.Filled++ : tally.Skipped++);
        }
        catch (QuoinException passed) when (passed.Code is "edited_meanwhile" or "entry_not_found")
        {
            Count(() => tally.Skipped++);
        }
        catch (QuoinException failure)
            when (failure.Code
                    is "invalid_reply"
                        or "provider_refused"
                        or "reply_cut_short"
                        or "function_failed"
                        or "not_unique"
                        or "invalid_values"
            )
        {
            // These are about one entry. Any other failure, such as a spent quota, would meet every entry, and ends the run.
            Count(() => failures.Add((entry.Id, failure.Message)));
        }
        finally
        {
            Count(() => tally.Usage += composition.Usage);
        }
    }

    /// <summary>A migration fills a new required text or list with "" or [], which is as good as unset.</summary>
    private static bool IsUnset(Entry entry, Field? field) =>
        field is not null && entry.Values[field.Name] is var value && (value is null or JsonArray { Count: 0 } || value.AsText() is "");

    private Task<T> ReadAsync<T>(Func<EntryReader, Task<T>> query, CancellationToken cancellation) =>
        backend.Store.QueryAsync(seesDrafts: true, query, cancellation: cancellation);

    private void Count(Action change)
    {
        lock (gate)
            change();
    }
}
