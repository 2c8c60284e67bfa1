namespace Quoin.Content.Storage;

/// <summary>An entry's words. Those of its first searchable field count for more.</summary>
internal readonly record struct SearchDocument(string Id, List<string> Leading, List<string> Rest);

/// <param name="Entries">The table whose rows it indexes.</param>
/// <param name="Key">The column there that holds a document's id.</param>
internal readonly record struct SearchTable(string Name, string Entries, string Key = "id")
{
    public static string NameOf(long tableId) => $"quoin_search_{tableId}";
}

/// <summary>An engine's full-text index. It is given finished words, which hold only letters and digits.</summary>
internal abstract class SearchEngine
{
    public abstract Task CreateAsync(Session session, SearchTable table);

    /// <summary>The entry's row must exist.</summary>
    public abstract ValueTask PutAsync(Session session, SearchTable table, SearchDocument document);

    /// <summary>The entry's row must still exist.</summary>
    public abstract ValueTask RemoveAsync(Session session, SearchTable table, string id);

    /// <summary>
    /// A FROM clause for the entries that have every word of one of the lists, the last as the start of one. It adds the column
    /// <c>score</c>, which is lower for a better match. A score depends on no other entry, so a cursor can go on from it.
    /// </summary>
    /// <param name="alias">What the rest of the statement calls the table of entries.</param>
    public abstract string From(SearchTable table, string alias, List<List<string>> spellings, Arguments arguments);
}
