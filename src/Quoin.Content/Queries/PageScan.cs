using Quoin.Content.Catalog;
using Quoin.Content.Storage;

namespace Quoin.Content.Queries;

/// <summary>Reads the rows of one page of a list, as few as an index allows.</summary>
internal sealed class PageScan
{
    /// <summary>Fewer matches are quickly sorted. With more, reading in order soon fills a page.</summary>
    private const int ManyMatches = 500;

    private readonly Session session;
    private readonly QueryScope scope;
    private readonly Collection collection;
    private readonly EntryQuery query;

    private readonly Ordering ordering;
    private readonly Selection selection;

    private readonly string? cursor;
    private readonly long offset;

    public PageScan(Session session, QueryScope scope, EntryQuery query)
    {
        (this.session, this.scope, collection, this.query) = (session, scope, scope.Collection, query);
        selection = new Selection(scope, query);
        ordering = new Ordering(scope, query, selection.IsScored);
        var skipped = ordering.OffsetIn(query.Cursor);
        (cursor, offset) = (skipped is null ? query.Cursor : null, query.Offset + (skipped ?? 0));
    }

    /// <summary>Returns the next page's cursor. One row more than the page says whether there is one, without counting.</summary>
    /// <param name="columns">What each row starts with, and how many columns that is.</param>
    public async Task<string?> ReadAsync((string List, int Count) columns, Action<Rows> take)
    {
        var (count, next) = (0, (string?)null);
        var chosen = await SelectionForPageAsync();
        foreach (var range in await RangesAsync())
        {
            var arguments = chosen.Arguments.Copy();
            await using var rows = await session.QueryAsync(SqlOf(chosen, range, columns.List, arguments), arguments.ToArray());
            while (await rows.NextAsync())
            {
                if (++count > query.Limit)
                    return next;
                if (count == query.Limit)
                    next = CursorAt(rows, firstKey: columns.Count);
                take(rows);
            }
        }
        return null;
    }

    /// <summary>Of all pages together.</summary>
    public ValueTask<long> CountAsync() => selection.CountAsync(session);

    private async ValueTask<Selection> SelectionForPageAsync() =>
        selection is { StartsFromTargets: true, IsScored: false }
        && ordering.IsIndexed
        && await selection.HasAtLeastAsync(session, ManyMatches)
            ? new Selection(scope with { StartsFromRows = true }, query)
            : selection;

    private async ValueTask<List<KeyRange>> RangesAsync()
    {
        if (cursor is null)
            return [ordering.Start];

        var ranges = await ordering.AfterAsync(cursor, scope.Visible, session);
        return ranges.Count == 1 || (ordering.IsIndexed && offset == 0) ? ranges : [ordering.Join(ranges)];
    }

    private string SqlOf(Selection chosen, KeyRange range, string columns, Arguments arguments)
    {
        var page =
            $"FROM {chosen.From} WHERE {chosen.Condition} AND {range.Condition(arguments)} "
            + $"ORDER BY {range.Order} LIMIT {query.Limit + 1}{(offset > 0 ? $" OFFSET {arguments.Add(offset)}" : "")}";

        // Where the whole table has to be sorted, sorting only its keys is several times quicker.
        if (!ordering.IsIndexed && !ordering.IsRanked)
            page = $"FROM {collection.Table} WHERE id IN (SELECT id {page}) ORDER BY {range.Order}";

        var keys = string.Join(", ", ordering.Columns.Select((column, i) => $"{column.Name} AS key_{i}"));
        return $"SELECT {columns}, {keys} {page}";
    }

    private string CursorAt(Rows rows, int firstKey) =>
        ordering.CursorOf(ordering.Columns.Select((column, i) => rows.Cell(firstKey + i, column.Type)));
}
