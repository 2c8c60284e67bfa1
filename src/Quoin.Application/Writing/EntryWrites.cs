using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Quoin.Compose.Pipes;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Schema.Models;

namespace Quoin.Application.Writing;

/// <summary>An entry as a write left it, and the schema that it was written under.</summary>
internal readonly record struct Written(Entry Entry, long SchemaVersion);

/// <summary>A caller's writes. Pipes run first, outside the transaction, since a function may take a minute.</summary>
internal sealed class EntryWrites(EntryStore entries, FunctionSet functions, Caller caller, CancellationToken cancellation)
{
    private static readonly ConditionalWeakTable<Model, object> Piped = [];

    /// <param name="id">The entry to update; null for a new one.</param>
    /// <param name="publishes">Publish it afterwards, in the same transaction.</param>
    public async Task<Written> SaveAsync(string model, string? id, JsonNode? body, WriteOptions options, bool publishes = false)
    {
        var completed = await WithPipesAsync(model, id, body, options.IsDraft);
        return await WriteOneAsync(async writer =>
        {
            var entry = await (
                id is null ? writer.CreateAsync(model, completed, options) : writer.UpdateAsync(model, id, completed, options)
            );
            return publishes ? await writer.PublishAsync(model, entry.Id) : entry;
        });
    }

    public Task<Written> PublishAsync(string model, string id, WriteOptions options) =>
        WriteOneAsync(writer => writer.PublishAsync(model, id, options));

    public Task<Written> DeleteAsync(string model, string id, WriteOptions options) =>
        WriteOneAsync(writer => writer.DeleteAsync(model, id, options));

    public Task<Written> RestoreAsync(string model, string id, long revision, WriteOptions options) =>
        WriteOneAsync(writer => writer.RestoreAsync(model, id, revision, options));

    /// <summary>Many writes in one transaction. Returns each one's entry, or null for a delete.</summary>
    public async Task<List<Entry?>> BatchAsync(JsonNode? request)
    {
        var batch = new Batch(request);
        await batch.PrepareAsync(WithPipesAsync);
        return await entries.WriteAsync(caller, batch.ApplyAsync);
    }

    private static bool HasPipes(Model model) => (bool)Piped.GetValue(model, static model => PipeRunner.FunctionsOf(model).Any());

    private Task<Written> WriteOneAsync(Func<EntryWriter, Task<Entry>> write) =>
        entries.WriteAsync(caller, async writer => new Written(await write(writer), writer.Schema.Version));

    /// <summary>The body with the outputs of its pipes.</summary>
    private async Task<JsonNode?> WithPipesAsync(string model, string? id, JsonNode? body, bool isDraft)
    {
        // The writer asks too, but a function must not be paid for first.
        caller.Rights.RequireEdit(id, isDraft);
        var (collection, current) = await entries.ReadAsync(caller, async reader =>
        {
            var found = reader.Schema.Require(model);
            return (found, id is null || !HasPipes(found.Model) ? null : await reader.FindAsync(found, id, isDraft));
        });

        return !HasPipes(collection.Model) || (id is not null && current is null)
            ? body
            : await WritePipes.CompleteAsync(body, current?.ToJson(), collection.Model, functions, new PipeResults(), cancellation);
    }
}
