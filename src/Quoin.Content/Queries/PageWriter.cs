using System.Text.Json;
using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Revisions;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;

namespace Quoin.Content.Queries;

/// <summary>
/// Writes <c>{items, nextCursor}</c> in parts, so that a large page is never held whole and no connection waits for a slow reader.
/// One statement decides which entries are on the page. Those past the first part are read again when their turn comes.
/// </summary>
internal sealed class PageWriter
{
    private const int PartBytes = 2 * 1024 * 1024;

    private readonly Collection collection;
    private readonly EntryQuery query;
    private readonly Utf8JsonWriter writer;
    private readonly AnswerShape shape;
    private readonly Projection projection;
    private readonly AnswerBudget budget = new();
    private readonly List<(string Id, long Size)> waiting = [];
    private readonly List<string> unpublished = [];
    private List<JsonObject> ready = [];
    private SchemaStamp stamp;
    private string? nextCursor;
    private long? total;

    public PageWriter(Collection collection, EntryQuery query, Utf8JsonWriter writer)
    {
        (this.collection, this.query, this.writer) = (collection, query, writer);
        shape = AnswerShape.Parse(collection.Model, query);
        projection = Projection.For(collection, shape);
    }

    public bool HasMore => waiting.Count > 0;

    /// <summary>An answer with includes or links is one part, so that it can be refused before any of it is sent.</summary>
    private bool IsOnePart => shape.Inner.Count > 0 || query.ResolvesLinks;

    public async Task ReadFirstPartAsync(StoreView view, Rights rights)
    {
        stamp = view.Schema.Stamp;
        var lens = await Lens.ForAsync(view.Session, rights, query);
        // A read that fails before its first row may be run again.
        if (writer.CurrentDepth == 0)
        {
            writer.WriteStartObject();
            writer.WriteStartArray("items");
        }

        var scan = new PageScan(view.Session, QueryScope.Of(view, collection, lens), query);
        if (query.WantsTotal)
            total = await scan.CountAsync();
        if (IsOnePart || query.IsDraft)
            await PresentAsync(view, lens, await ScanEntriesAsync(scan));
        else
            nextCursor = await scan.ReadAsync((projection.ColumnList, projection.Columns.Count), CopyRow);
    }

    /// <summary>An entry that has been deleted or hidden meanwhile, or no longer fits the filter, is left out.</summary>
    public async Task ReadNextPartAsync(StoreView view, Rights rights)
    {
        if (view.Schema.Stamp != stamp && !await ReadsAsBeforeAsync(view))
            throw new QuoinException(Failure.Conflict, "schema_changed", "The collection's schema changed while this page was being read.");

        var (ids, lens) = (TakePart(), await Lens.ForAsync(view.Session, rights, query));
        var selection = new Selection(QueryScope.Of(view, collection, lens), new EntryQuery { Where = query.Where });
        var isWanted = view.Session.Dialect.InList("id", selection.Arguments.Add(CellList.OfText(ids)));
        var sql = selection.Select(projection.EntryColumnList, isWanted);
        var found = await view.Session.ListAsync(rows => Entry.Read(rows, collection), sql, selection.Arguments.ToArray());
        await PresentAsync(view, lens, [.. found.OrderBy(entry => ids.IndexOf(entry.Id))]);
    }

    /// <summary>Needs no connection.</summary>
    /// <param name="flush">Called after each entry, and once at least.</param>
    public async Task WritePartAsync(Func<Task> flush)
    {
        await flush();
        foreach (var entry in ready)
        {
            JsonText.Write(writer, entry);
            await flush();
        }
        ready = [];
    }

    public void End()
    {
        writer.WriteEndArray();
        writer.WriteString("nextCursor", nextCursor);
        if (total is { } count)
            writer.WriteNumber("total", count);
        if (query.IsDraft)
        {
            writer.WritePropertyName("unpublished");
            new JsonArray([.. unpublished.Select(id => (JsonNode)id)]).WriteTo(writer);
        }
        writer.WriteEndObject();
    }

    /// <summary>True where the syncs since the first part have left this collection's fields alone, or only added some.</summary>
    private async Task<bool> ReadsAsBeforeAsync(StoreView view)
    {
        var present = view.Schema.Find(collection.TableId)?.Columns ?? [];
        return collection.Columns.All(column => present.Any(now => now.Id == column.Id && now.Field.Name == column.Field.Name))
            && (await view.SchemaAtAsync(stamp.Version)).Stamp == stamp;
    }

    private void CopyRow(Rows rows)
    {
        if (writer.BytesCommitted + writer.BytesPending < PartBytes)
            projection.Write(writer, rows);
        else
            Postpone(rows, projection.Columns);
    }

    private async Task<List<Entry>> ScanEntriesAsync(PageScan scan)
    {
        var (entries, size) = (new List<Entry>(), 0L);
        nextCursor = await scan.ReadAsync((projection.EntryColumnList, collection.AllColumns.Count), rows =>
        {
            if (!IsOnePart && size >= PartBytes)
            {
                Postpone(rows, collection.AllColumns);
                return;
            }

            entries.Add(Entry.Read(rows, collection));
            size += entries[^1].Size;
            if (IsOnePart)
                budget.Spend(entries[^1].Size);
        });
        return entries;
    }

    private void Postpone(Rows rows, IReadOnlyList<Column> columns)
    {
        var (id, size) = ("", 0L);
        foreach (var (i, column) in columns.Index())
        {
            if (column == Collection.IdColumn)
                id = rows.Text(i);
            size += column.Type is ColumnType.Text or ColumnType.Json && !rows.IsNull(i) ? rows.Utf8(i).Length : sizeof(long);
        }
        waiting.Add((id, size));
    }

    private List<string> TakePart()
    {
        var (ids, size) = (new List<string>(), 0L);
        foreach (var next in waiting.TakeWhile(_ => size < PartBytes))
        {
            ids.Add(next.Id);
            size += next.Size;
        }
        waiting.RemoveRange(0, ids.Count);
        return ids;
    }

    private async Task PresentAsync(StoreView view, Lens lens, List<Entry> entries)
    {
        if (query.IsDraft && lens.IsPreview)
        {
            var changed = $"{lens.ChangedIds(collection)} AND {view.Session.Dialect.InList("id", "$1")}";
            var ids = entries.ConvertAll(entry => entry.Id);
            unpublished.AddRange(ids.Intersect(await view.Session.ListAsync(rows => rows.Text(0), changed, CellList.OfText(ids))));
        }
        else if (query.IsDraft)
        {
            entries = await WithDraftsAsync(new Drafts(view), entries);
        }

        ready = entries.ConvertAll(projection.Of);
        await new Includer(view.Session, view.Schema, lens, budget, query).ExpandAsync(ready, collection.Model, shape);
    }

    /// <summary>Unpublished changes can be far larger than their rows, so they too can end a part.</summary>
    private async Task<List<Entry>> WithDraftsAsync(Drafts drafts, List<Entry> entries)
    {
        var found = await drafts.FindAsync(entries.Select(entry => entry.Id));
        var (edited, added) = (new List<Entry>(), 0L);
        foreach (var entry in entries.TakeWhile(_ => IsOnePart || added < PartBytes))
        {
            var draft = found.GetValueOrDefault(entry.Id);
            edited.Add(await drafts.ApplyAsync(entry, draft));
            added += edited[^1].Size - entry.Size;
            if (IsOnePart)
                budget.Spend(edited[^1].Size - entry.Size);
            if (draft?.ColumnsOf(collection).Any() == true)
                unpublished.Add(entry.Id);
        }

        waiting.InsertRange(0, entries.Skip(edited.Count).Select(entry => (entry.Id, entry.Size)));
        return edited;
    }
}
