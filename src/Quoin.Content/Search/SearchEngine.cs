using Quoin.Content.Catalog;
using Quoin.Content.Storage;

namespace Quoin.Content.Search;

/// <summary>An entry's words. Those of its first searchable field count for more.</summary>
internal readonly record struct SearchDocument(string Id, List<string> Leading, List<string> Rest);

/// <summary>An engine's full-text index. It is given finished <see cref="Words"/>, which hold only letters and digits.</summary>
internal abstract class SearchEngine
{
    public static string TableOf(long tableId) => $"quoin_search_{tableId}";

    public abstract Task CreateAsync(Session session, Collection collection);

    /// <summary>The entry's row must exist.</summary>
    public abstract ValueTask PutAsync(Session session, Collection collection, SearchDocument document);

    /// <summary>The entry's row must still exist.</summary>
    public abstract ValueTask RemoveAsync(Session session, Collection collection, string id);

    /// <summary>
    /// A FROM clause for the entries that have every word, the last as the start of one. It adds the column
    /// <c>score</c>, which is lower for a better match.
    /// </summary>
    public abstract string From(Collection collection, List<string> words, Arguments arguments);
}
