using Quoin.Content.Catalog;

namespace Quoin.Content.Migrations;

/// <summary>A field whose rows have to be looked at.</summary>
/// <param name="Source">Its column under the schema in force; null for a field that is new or returns.</param>
/// <param name="Restores">The target is a retired column that an undo brings back.</param>
internal sealed record ColumnChange(Column Target, Column? Source, bool Restores)
{
    /// <summary>The other columns under the schema in force that values move here from.</summary>
    public IReadOnlyList<Column> MovedFrom { get; init; } = [];

    /// <summary>The retired columns that hold values for it or for fields nested in it, each with the version of its schema.</summary>
    public IReadOnlyList<(long Version, Column Column)> RevivedFrom { get; init; } = [];

    /// <summary>The column that goes on holding the values if none of them changes.</summary>
    public Column? Holding => Restores || (Source is null && RevivedFrom is [_, ..]) ? Target : Source;

    public IEnumerable<Column> Reads =>
        MovedFrom.Concat(RevivedFrom.Select(past => past.Column)).Append(Source).Append(Holding).OfType<Column>();
}
