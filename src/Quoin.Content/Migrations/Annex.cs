using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Content.Storage;

namespace Quoin.Content.Migrations;

/// <summary>What a feature keeps beside the entries: its tables, which the store makes and backs up, and its part in a sync.</summary>
internal sealed record Annex(params TableDefinition[] Tables)
{
    /// <summary>Hears of renamed collections, by their former names, in the transaction of the sync.</summary>
    public Func<Session, Dictionary<string, string>, Task>? Rename { get; init; }

    /// <summary>Erases retired values from its copies of entries, in the transaction of a purge and before anything else is erased.</summary>
    public Func<Session, EntryReader, Task>? Purge { get; init; }

    /// <summary>What is amiss with the collections that its settings name, before and after a sync.</summary>
    public Func<CollectionNames, CollectionNames, IEnumerable<string>>? Warn { get; init; }
}
