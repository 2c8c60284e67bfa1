using Quoin.Content.Storage;

namespace Quoin.Content.Catalog;

/// <summary>The tables that a feature keeps beside the entries. The store makes them, backs them up and purges them with its own.</summary>
internal sealed record Annex(params TableDefinition[] Tables)
{
    /// <summary>Erases whatever quotes entries as they were, in the transaction of a purge.</summary>
    public Func<Session, Task>? Purge { get; init; }
}
