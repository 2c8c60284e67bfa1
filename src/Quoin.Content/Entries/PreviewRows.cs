using System.Text.Json.Nodes;
using Quoin.Content.Assets;
using Quoin.Content.Catalog;
using Quoin.Content.Revisions;
using Quoin.Content.Search;
using Quoin.Content.Storage;
using Quoin.Schema.Models;
using Quoin.Schema.Scalars;
using Quoin.Schema.Values;

namespace Quoin.Content.Entries;

/// <summary>Fills each <see cref="PreviewTable"/> from unpublished changes, incomplete saves and releases.</summary>
internal sealed class PreviewRows(StoreView view)
{
    /// <summary>PostgreSQL's own threshold for looking at a table again.</summary>
    private const int ManyRows = 50;

    private readonly Session session = view.Session;
    private readonly Drafts drafts = new(view);

    /// <summary>Makes the tables anew. It costs as much as there are unpublished changes.</summary>
    public async Task RebuildAsync(IEnumerable<Collection> collections)
    {
        var tables = await EntryTables.ListAsync(session);
        foreach (var collection in collections)
        {
            await PreviewTable.DropAsync(session, collection.TableId);
            await collection.Preview.CreateAsync(session, tables.First(table => table.Id == collection.TableId));
            var sql = $"""
                SELECT id FROM {collection.Table} WHERE id IN (
                    SELECT entry_id FROM quoin_drafts UNION SELECT entry_id FROM quoin_autosaves UNION SELECT entry_id FROM quoin_pins WHERE result_rev = 0
                ) {(collection.Preview.Lendable is [] ? "" : $"OR ({collection.Preview.Borrowers})")} ORDER BY id
                """;
            var ids = await session.ListAsync(rows => rows.Text(0), sql);
            foreach (var id in ids)
                await AddAsync(collection, id);
            await TellPlannerAsync(collection, ids.Count);
        }
    }

    /// <summary>A planner that takes a thousand rows for five reads them all for each row that it joins, until it looks by itself.</summary>
    public async Task TellPlannerAsync(Collection collection, int writtenRows)
    {
        if (writtenRows < ManyRows)
            return;
        await session.Dialect.AnalyzeAsync(session, collection.Preview.Name);
        await session.Dialect.AnalyzeAsync(session, SystemTables.PreviewLinks.Name);
    }

    /// <summary>For an entry that is locked, or deleted by this transaction.</summary>
    public async Task RefreshAsync(Collection collection, string id)
    {
        var table = collection.Preview;
        if (collection.IsSearchable)
        {
            foreach (var slot in await session.ListAsync(rows => rows.Text(0), $"SELECT slot FROM {table.Name} WHERE id = $1", id))
                await session.Dialect.Search.RemoveAsync(session, table.Search, slot);
        }

        await session.EnqueueAsync($"DELETE FROM {table.Name} WHERE id = $1", id);
        await session.EnqueueAsync("DELETE FROM quoin_preview_links WHERE source_id = $1", id);
        var layers = await AddAsync(collection, id);
        await ForgetReplacedAsync(id, layers?.Revisions ?? (await Autosave.FindAsync(session, id))?.Unpiped.Values.AsEnumerable() ?? []);
    }

    /// <summary>For one that has just been created, and so has nothing but its row.</summary>
    public Task AddNewAsync(Entry entry) => InsertAsync(PreviewTable.Everything, entry, isChanged: false);

    /// <summary>Reads show a required field that is unset as its zero, at any depth.</summary>
    private static JsonObject WithoutGaps(Entry entry)
    {
        var values = entry.Values.DeepClone().AsObject();
        foreach (var part in ValueWalker.Parts(values, entry.Collection.Model).Skip(1))
        {
            if (part is not { Type: NestedType { Model: var model }, Value: JsonObject nested })
                continue;
            foreach (var field in model.Fields.Where(field => !nested.ContainsKey(field.Name)))
                field.Show(nested, null);
        }

        return values;
    }

    private async Task<EntryLayers?> AddAsync(Collection collection, string id)
    {
        var sql = $"SELECT {collection.ColumnList} FROM {collection.Table} WHERE id = $1";
        if (await session.FirstAsync(rows => Entry.Read(rows, collection), sql, id) is not { } row)
            return null;

        var layers = await drafts.LayersOfAsync(row);
        if (layers is not { Draft: null, Autosave: null } || collection.Preview.Borrows(row))
            await InsertAsync(PreviewTable.Everything, await drafts.WorkingCopyAsync(layers), layers.HasUnpublishedChanges);
        if (layers is { Draft: not null, Incomplete: not null })
            await AddMentionsAsync(await drafts.ApplyAsync(row, layers.Draft), layers.IncompleteColumns);
        foreach (var pin in await Pin.WaitingAsync(session, row))
        {
            var released = pin.Publishes
                ? (await PinnedValues.OfAsync(view, pin, row)).AppliedTo(row)
                : row with
                {
                    Status = EntryStatus.Draft,
                };
            await InsertAsync(pin.Release, released, isChanged: true);
        }

        return layers;
    }

    /// <summary>Unpublished changes still use their assets while incomplete values lie on top of them.</summary>
    private async Task AddMentionsAsync(Entry edited, List<Column> covered)
    {
        foreach (var column in covered)
        {
            foreach (var target in Mentions.In(edited.Values[column.Field.Name]))
                await session.EnqueueAsync(
                    SystemTables.PreviewLinks.InsertUnlessTaken,
                    target,
                    column.Id,
                    edited.Id,
                    PreviewTable.Everything
                );
        }
    }

    private async Task InsertAsync(string layer, Entry source, bool isChanged)
    {
        var (collection, slot) = (source.Collection, PreviewTable.SlotOf(layer, source.Id));
        var entry = source with { Values = WithoutGaps(source) };
        foreach (var stamp in collection.Preview.Stamps.Select(column => column.Field).Where(_ => entry.Status != EntryStatus.Archived))
            entry.Values[stamp.Name] ??= stamp.Type.Scalar?.ValueAt?.Invoke(entry.UpdatedAt);
        await new SlugMaker(session) { TakesTurn = false, Layer = layer }.SuggestAsync(entry);

        var cells = collection.Columns.Select(object (column) => Cell.From(entry.Values[column.Field.Name], column.Type));
        await session.EnqueueAsync(
            collection.Preview.Row.Insert,
            [slot, layer, isChanged, .. cells, entry.Id, entry.CreatedAt, entry.UpdatedAt, entry.Status, entry.Revision]
        );
        await session.InsertAsync(
            SystemTables.PreviewLinks,
            [
                .. from column in collection.Columns
                where column.HasLinks
                from target in Links.TargetsIn(column, entry.Values)
                select new object?[] { target, column.Id, entry.Id, layer },
            ]
        );
        if (collection.IsSearchable)
            await session.Dialect.Search.PutAsync(
                session,
                collection.Preview.Search,
                SearchIndex.DocumentOf(collection, slot, entry.Values)
            );
    }

    /// <summary>Whatever kept such a revision also gave its entry a previewed row, so this is where it is seen to be free.</summary>
    private ValueTask ForgetReplacedAsync(string id, IEnumerable<long> inUse) =>
        session.EnqueueAsync(
            $"""
            DELETE FROM quoin_revisions WHERE entry_id = $1 AND action = '{WriteAction.Replaced}'
            AND NOT ({session.Dialect.InList("rev", "$2")}) AND NOT {Pin.HoldsRevision}
            """,
            id,
            new CellList(ColumnType.Integer, [.. inUse.Cast<object>()])
        );
}
