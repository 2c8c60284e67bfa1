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

    /// <summary>The slugs and stamps that it does not have yet. Restoring it must not have them made anew.</summary>
    public static IEnumerable<Column> MadeAfter(Entry past) =>
        past.Collection.Columns.Where(column => column.Field.IsSetByStore && past.Values[column.Field.Name] is null);

    /// <summary>The fields that were retired when it was written and have returned since. It says nothing of them, so they stay as they are.</summary>
    public static async Task<List<Column>> MissedByAsync(StoreView view, Entry past)
    {
        var (version, _) = await History.StoredAsync(view.Session, past.Id, past.Revision);
        async Task<IEnumerable<long>> FieldsAtAsync(long at) =>
            (await view.SchemaAtAsync(at)).Find(past.Collection.TableId)?.Columns.Select(column => column.FieldId) ?? [];

        var absent = past.Collection.Columns.ExceptBy(await FieldsAtAsync(version), column => column.FieldId).ToList();
        var older = new HashSet<long>();
        for (var earlier = 1L; earlier < version && absent.Count > 0; earlier++)
            older.UnionWith(await FieldsAtAsync(earlier));
        return absent.FindAll(column => older.Contains(column.FieldId));
    }

    /// <summary>A deleted entry always returns. Where it cannot be what it was, it is a draft, for someone to put right.</summary>
    /// <param name="deletedAt">The revision of the delete.</param>
    public async Task<Entry> UndeleteAsync(Revision past, long deletedAt, bool asDraft)
    {
        var collection = past.Entry.Collection;
        var values = await ValuesOfAsync(await WithMissedValuesAsync(past.Entry, deletedAt));
        var lostValues = await new UniqueValues(view.Session, collection, past.Entry.Id, values).DropTakenAsync();
        var isAsItWas =
            !lostValues
            && EntryInput.CheckStored(values, collection.Columns).Errors.Count == 0
            && !collection.Model.Checks.Any((past.Entry with { Values = values }).ToChecked().Breaks);
        var entry = past.Entry with
        {
            Values = values,
            Status =
                asDraft || !isAsItWas || past.Action is WriteAction.Draft or WriteAction.Autosave ? EntryStatus.Draft : past.Entry.Status,
            Revision = deletedAt + 1,
            UpdatedAt = Timestamps.Now,
        };
        await rows.InsertAsync(entry, WriteAction.Restore);
        await rows.RetiredColumns.RefillAsync(entry, deletedAt);
        return entry;
    }

    /// <summary>What incomplete values need beneath them: the entry as it was deleted, as a draft.</summary>
    public async Task<Entry> UndeleteBeneathAsync(Revision incomplete, long deletedAt)
    {
        var last = await new History(view).RequireAsync(incomplete.Entry.Collection, incomplete.Entry.Id, deletedAt);
        if (!last.Entry.IsPlaceholder)
            return await UndeleteAsync(last, deletedAt, asDraft: true);

        var placeholder = last.Entry with { Values = [] };
        await rows.InsertPlaceholderAsync(placeholder);
        return placeholder;
    }

    private async Task<Entry> WithMissedValuesAsync(Entry past, long deletedAt)
    {
        if ((await MissedByAsync(view, past)).Union(MadeAfter(past)).ToList() is not [_, ..] missed)
            return past;

        var last = (await new History(view).RequireAsync(past.Collection, past.Id, deletedAt)).Entry;
        var values = past.Values.DeepClone().AsObject();
        foreach (var name in missed.Select(column => column.Field.Name).Where(last.Values.ContainsKey))
            values[name] = last.Values[name]?.DeepClone();
        return past with { Values = values };
    }
}
