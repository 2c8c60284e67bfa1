using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Content.Storage;
using Quoin.Schema;

namespace Quoin.Content.Entries;

/// <summary>What a transaction has done to each entry, from its first state to its last, for the change feed.</summary>
internal sealed class ChangeNotes
{
    private readonly OrderedDictionary<(Collection Collection, string Id), Note> notes = [];
    private readonly Dictionary<Collection, Tally> tallies = [];

    public int MostItemized { get; set; } = Limits.ItemizedChanges;

    /// <param name="before">Null for a new row.</param>
    /// <param name="after">Null for one that is deleted.</param>
    public void RowWritten(Collection collection, string id, Entry? before, Entry? after)
    {
        var (wasPublic, isPublic) = (before?.Status == EntryStatus.Published, after?.Status == EntryStatus.Published);
        var earlier = notes.GetValueOrDefault((collection, id));
        Put(collection, id, new Note(after is not null, earlier.IsPublic is null ? wasPublic : earlier.WasPublic, isPublic));
    }

    /// <summary>Only a preview reads differently.</summary>
    public void UnpublishedWritten(Collection collection, string id)
    {
        if (!notes.ContainsKey((collection, id)))
            Put(collection, id, new Note(Exists: true, WasPublic: false, IsPublic: null));
    }

    /// <summary>The entries are as they were, but what a read includes in these fields is not.</summary>
    public async Task IncludedChangedAsync(Session session, List<Use> uses)
    {
        foreach (var alike in uses.GroupBy(use => use.Collection))
        {
            var sql = $"SELECT id FROM {alike.Key.Table} WHERE {session.Dialect.InList("id", "$1")} AND status = '{EntryStatus.Published}'";
            var inRows = CellList.OfText(alike.Where(use => use.Layer is null).Select(use => use.Id));
            foreach (var id in await session.ListAsync(rows => rows.Text(0), sql, inRows))
                Put(alike.Key, id, new Note(Exists: true, WasPublic: true, IsPublic: true));
            foreach (var use in alike)
                UnpublishedWritten(alike.Key, use.Id);
        }
    }

    public ValueTask WriteAsync(Session session)
    {
        var rows = new List<object?[]>();
        foreach (var ((collection, id), note) in notes)
        {
            if (tallies[collection].Entries <= MostItemized)
                rows.Add([collection.Name, id, note.Exists ? ChangeRows.Changed : ChangeRows.Removed, note.PublicType]);
        }

        foreach (var (collection, tally) in tallies)
        {
            if (tally.Entries > MostItemized)
                rows.Add([collection.Name, null, ChangeRows.Reset, tally.IsPublic ? ChangeRows.Reset : null]);
        }

        return rows is [] ? ValueTask.CompletedTask : ChangeRows.AppendAsync(session, rows);
    }

    /// <summary>Past the limit it only counts, since an import writes more entries than memory holds.</summary>
    private void Put(Collection collection, string id, Note note)
    {
        var tally = tallies.GetValueOrDefault(collection);
        var entries = tally.Entries + (notes.ContainsKey((collection, id)) ? 0 : 1);
        tallies[collection] = new Tally(entries, tally.IsPublic || note.PublicType is not null);
        if (entries <= MostItemized)
            notes[(collection, id)] = note;
    }

    private readonly record struct Tally(long Entries, bool IsPublic);

    /// <param name="IsPublic">Null while its row has not been written.</param>
    private readonly record struct Note(bool Exists, bool WasPublic, bool? IsPublic)
    {
        public string? PublicType =>
            IsPublic == true ? ChangeRows.Changed
            : WasPublic ? ChangeRows.Removed
            : null;
    }
}
