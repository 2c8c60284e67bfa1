using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Values;

namespace Quoin.Content.Entries;

/// <summary>Validates and writes entries inside one transaction. Every way into the store comes through here.</summary>
internal sealed class EntryWriter(Session session, StoredSchema schema, string actor)
{
    private readonly EntryRows rows = new(session, schema, actor);

    public StoredSchema Schema => schema;

    /// <param name="id">For an entry that has its id already, such as a seed that others refer to.</param>
    public async Task<Entry> CreateAsync(string model, JsonNode? body, string? id = null)
    {
        var collection = schema.Require(model);
        var (newId, now) = Ids.Next();
        var input = EntryInput.ForCreate(collection, body, now);
        await CheckAsync(collection, input);

        var entry = new Entry(collection, id ?? newId, now, now, input.Status ?? EntryStatus.Draft, 1, input.Values);
        await rows.InsertAsync(entry, WriteAction.Create);
        return entry;
    }

    /// <param name="expected">The revisions that the writer will overwrite; null for any.</param>
    public async Task<Entry> UpdateAsync(string model, string id, JsonNode? body, IReadOnlyList<long>? expected = null)
    {
        var current = await LockAsync(model, id, expected);
        var now = Timestamps.Now;
        var input = EntryInput.ForUpdate(current, body, now);
        await CheckAsync(current.Collection, input);

        var entry = current with { Values = input.Values, Status = input.Status ?? current.Status, UpdatedAt = now, Revision = current.Revision + 1 };
        await rows.UpdateAsync(entry, input.Changed, WriteAction.Update);
        return entry;
    }

    public async Task<Entry> PublishAsync(string model, string id, IReadOnlyList<long>? expected = null)
    {
        var current = await LockAsync(model, id, expected);
        var entry = current with { Status = EntryStatus.Published, UpdatedAt = Timestamps.Now, Revision = current.Revision + 1 };
        await rows.UpdateAsync(entry, [], WriteAction.Publish);
        return entry;
    }

    public async Task<Entry> DeleteAsync(string model, string id, IReadOnlyList<long>? expected = null)
    {
        var current = await LockAsync(model, id, expected);
        var entry = current with { UpdatedAt = Timestamps.Now, Revision = current.Revision + 1 };
        await rows.DeleteAsync(entry);
        return entry;
    }

    private async Task<Entry> LockAsync(string model, string id, IReadOnlyList<long>? expected)
    {
        var current = await rows.LockAsync(schema.Require(model), id) ?? throw Entry.NotFound(model, id);
        return expected?.Contains(current.Revision) != false ? current : throw new QuoinException(Failure.Stale, "stale_revision",
            $"This {model} has changed since it was read and is now at revision {current.Revision}. Read it again, then repeat the change.");
    }

    private async Task CheckAsync(Collection collection, EntryInput input)
    {
        await ReferenceTargets.CheckAsync(session, schema, input);
        if (input.Validator.Errors.Count > 0)
            throw QuoinException.InvalidValues($"This {collection.Name}", input.Validator.Errors);
    }
}
