namespace Quoin.Content.Queries;

/// <summary>The terms of an ORDER BY.</summary>
internal sealed class SortOrder(List<(string Term, bool IsDescending)> terms)
{
    public override string ToString() => Spell(i => terms[i].Term);

    /// <summary>A query for the first rows of several sources together. Each gives only as many as could be needed.</summary>
    /// <param name="columns">What each source selects.</param>
    /// <param name="shown">Those of them that the whole selects.</param>
    /// <param name="sources">Each a FROM clause with its condition, its order and its limit.</param>
    public string Merge(string columns, string shown, IEnumerable<string> sources)
    {
        var keys = string.Join(", ", terms.Select((term, i) => $"{term.Term} AS sort_{i}"));
        var parts = sources.Select((source, i) => $"SELECT * FROM (SELECT {columns}, {keys} {source}) AS part_{i}");
        return $"SELECT {shown} FROM ({string.Join(" UNION ALL ", parts)}) AS merged ORDER BY {Spell(i => $"sort_{i}")}";
    }

    private string Spell(Func<int, string> term) =>
        string.Join(", ", terms.Select((sort, i) => sort.IsDescending ? $"{term(i)} DESC" : term(i)));
}
