using System.Text.Json.Nodes;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Conversion;

/// <summary>
/// What a deleted row held besides its values, and what an undo needs: the schema version that it was made under, and its retired
/// columns. The revision of the delete keeps them among its values, under a key that no field can have.
/// </summary>
/// <param name="Cells">By the column's name.</param>
internal sealed record RetiredCells(long Born, JsonObject Cells)
{
    private const string Key = "$retired";

    /// <summary>Takes them out of a revision's values; null where it has none.</summary>
    public static RetiredCells? TakeFrom(JsonObject values) =>
        values.Remove(Key, out var kept) && kept?["cells"] is JsonObject cells
            ? new RetiredCells((long)(kept["born"].AsNumber() ?? 0), cells)
            : null;

    public void AddTo(JsonObject values) => values[Key] = new JsonObject { ["born"] = Born, ["cells"] = Cells.DeepClone() };
}
