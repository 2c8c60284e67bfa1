using System.Text.Json.Nodes;
using Quoin.Compose.Pipes;
using Quoin.Content;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Schema.Values;

namespace Quoin.Application.Writing;

/// <summary>An entry as a write left it, and the schema that it was written under.</summary>
internal readonly record struct Written(Entry Entry, long SchemaVersion);

/// <summary>A caller's writes. Pipes and validation run outside the transaction, since a function may take a minute.</summary>
internal sealed class EntryWrites(EntryStore entries, FunctionSet functions, Caller caller, CancellationToken cancellation)
{
    private readonly Rounds rounds = new(entries, functions, caller, cancellation);

    /// <summary>One for all the writes of a request.</summary>
    private ValueBudget Budget => field ??= rounds.NewBudget();

    /// <param name="id">The entry to update; null for a new one.</param>
    /// <param name="publishes">Publish it afterwards, in the same transaction.</param>
    public async Task<Written> SaveAsync(string model, string? id, JsonNode? body, WriteOptions options, bool publishes = false)
    {
        var write = await PrepareAsync(model, id, body, options);
        return await rounds.RunAsync([write], async writer =>
        {
            var completed = await write.BodyForAsync(writer);
            var entry = await (
                id is null
                    ? writer.CreateAsync(model, completed, options)
                    : writer.UpdateAsync(model, id, completed, options with { Finishes = true })
            );
            return new Written(publishes ? await writer.PublishAsync(model, entry.Id) : entry, writer.Schema.Version);
        });
    }

    public Task<Written> PublishAsync(string model, string id, WriteOptions options)
    {
        var write = PreparedWrite.ForPublishing(model, id);
        return rounds.RunAsync([write], async writer => new Written(
            await writer.PublishAsync(model, id, options, (await write.BodyForAsync(writer)).Json),
            writer.Schema.Version
        ));
    }

    public Task<Written> UnpublishAsync(string model, string id, WriteOptions options) =>
        WriteOneAsync(writer => writer.UnpublishAsync(model, id, options));

    public Task<Written> DeleteAsync(string model, string id, WriteOptions options) =>
        WriteOneAsync(writer => writer.DeleteAsync(model, id, options));

    public Task<Written> RestoreAsync(string model, string id, long revision, WriteOptions options) =>
        WriteOneAsync(writer => writer.RestoreAsync(model, id, revision, options));

    /// <summary>Many writes in one transaction. Returns each one's entry, or null for a delete.</summary>
    public async Task<List<Entry?>> BatchAsync(JsonNode? request)
    {
        var batch = new Batch(request);
        await batch.PrepareAsync(PrepareAsync);
        return await rounds.RunAsync(batch.Writes, batch.PrepareAgainAsync, batch.ApplyAsync);
    }

    private Task<Written> WriteOneAsync(Func<EntryWriter, Task<Entry>> write) =>
        entries.WriteAsync(caller, async writer => new Written(await write(writer), writer.Schema.Version));

    private async Task<PreparedWrite> PrepareAsync(string model, string? id, JsonNode? body, WriteOptions options)
    {
        // The writer asks too, but a function must not be paid for first.
        caller.Rights.RequireEdit(id, options.IsDraft);
        var write = new PreparedWrite(model, id, body, options);
        await MemoryTurn.RepeatableAsync(caller.Turn, () => entries.ReadAsync(caller, async reader =>
            {
                await write.ReadBasisAsync(reader);
                return write;
            }));
        await write.PrepareAsync(functions, Budget, caller.Turn, cancellation);
        return write;
    }
}
