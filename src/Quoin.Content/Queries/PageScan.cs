using Quoin.Content.Storage;

namespace Quoin.Content.Queries;

/// <summary>Reads the rows of one page of a list, as few as an index allows.</summary>
internal sealed class PageScan
{
    /// <summary>Fewer matches are quickly sorted. With more, reading in order soon fills a page.</summary>
    private const int ManyMatches = 500;

    private readonly Session session;
    private readonly QueryScope scope;

    private readonly EntryQuery query;

    private readonly Ordering ordering;
    private readonly Selection selection;

    private readonly string? cursor;
    private readonly long offset;

    public PageScan(Session session, QueryScope scope, EntryQuery query)
    {
        (this.session, this.scope, this.query) = (session, scope, query);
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
        && await Estimate().HasAtLeastAsync(session, ManyMatches)
            ? new Selection(scope with { StartsFromRows = true }, query)
            : selection;

    /// <summary>A preview has about as many matches as a plain read, whose count is quicker.</summary>
    private Selection Estimate() =>
        scope.Lens.IsPreview
            ? new Selection(new QueryScope(scope.Schema, scope.Collection, scope.Dialect, scope.Lens.WithoutPreview), query)
            : selection;

    private async ValueTask<List<KeyRange>> RangesAsync()
    {
        if (cursor is null)
            return [ordering.Start];

        var ranges = await ordering.AfterAsync(cursor, selection.Sources, session);
        return ranges.Count == 1 || (ordering.IsIndexed && offset == 0) ? ranges : [ordering.Join(ranges)];
    }

    private string SqlOf(Selection chosen, KeyRange range, string columns, Arguments arguments)
    {
        var condition = range.Condition(arguments);
        string PageOf(int source, string limit)
        {
            var page = $"{chosen.Clauses(source)} AND {condition} ORDER BY {range.Order} {limit}";
            if (ordering.IsIndexed || ordering.IsRanked)
                return page;

            // Where the whole table has to be sorted, sorting only its keys is several times quicker.
            var (from, key) = (chosen.Sources[source].From, chosen.Sources[source].Layer is null ? "id" : "slot");
            return $"FROM {from} WHERE {key} IN (SELECT {key} {page}) ORDER BY {range.Order}";
        }

        var selected = $"{columns}, {string.Join(", ", ordering.Columns.Select((column, i) => $"{column.Name} AS key_{i}"))}";
        var window = $"LIMIT {query.Limit + 1}{(offset > 0 ? $" OFFSET {arguments.Add(offset)}" : "")}";
        if (chosen.Sources.Length == 1)
            return $"SELECT {selected} {PageOf(0, window)}";

        var enough = offset > 0 ? $"LIMIT {arguments.Add(offset + query.Limit + 1)}" : window;
        return $"{range.Order.Merge(selected, shown: "*", chosen.Sources.Select((_, i) => PageOf(i, enough)))} {window}";
    }

    private string CursorAt(Rows rows, int firstKey) =>
        ordering.CursorOf(ordering.Columns.Select((column, i) => rows.Cell(firstKey + i, column.Type)));
}
