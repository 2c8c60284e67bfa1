using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Content.Revisions;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Entries;

/// <summary>Brings an earlier revision's values into a store that has moved on.</summary>
internal sealed class Revival(StoreView view, EntryRows rows)
{
    /// <summary>Its values, without the references to entries that are gone.</summary>
    public async Task<JsonObject> ValuesOfAsync(Entry past)
    {
        var values = past.Values.DeepClone().AsObject();
        var references = past
            .Collection.Columns.Where(column => column.HoldsReferences)
            .SelectMany(column => ReferenceTargets.In(values[column.Field.Name], column.Field))
            .Where(found => found.Id != past.Id)
            .Select(found =>
                (found.Part, Reference: new MissingReference(found.Id, [.. view.Schema.TargetsOf(found.Part.Declared)], found.Part.Path))
            )
            .ToList();

        var isMissing = await ReferenceTargets.TestForMissingAsync(view.Session, references.Select(found => found.Reference));
        foreach (var (part, _) in references.Where(found => isMissing(found.Reference)))
            ReferenceTargets.Clear(part, values);
        return values;
    }

    /// <summary>A deleted entry always returns. Where it cannot be what it was, it is a draft, for someone to put right.</summary>
    /// <param name="deletedAt">The revision of the delete.</param>
    public async Task<Entry> UndeleteAsync(Revision past, long deletedAt, bool asDraft)
    {
        var (collection, values) = (past.Entry.Collection, await ValuesOfAsync(past.Entry));
        var taken = await UniqueValues.TakenAsync(view.Session, collection, past.Entry.Id, values, collection.Columns);
        foreach (var error in taken)
            values.Remove(error.Path);

        var isAsItWas = taken.Count == 0 && EntryInput.CheckStored(values, collection.Columns).Errors.Count == 0;
        var entry = past.Entry with
        {
            Values = values,
            Status = asDraft || !isAsItWas || past.Action == WriteAction.Draft ? EntryStatus.Draft : past.Entry.Status,
            Revision = deletedAt + 1,
            UpdatedAt = Timestamps.Now,
        };
        await rows.InsertAsync(entry, WriteAction.Restore);
        await rows.RetiredColumns.RefillAsync(entry, deletedAt);
        return entry;
    }
}
