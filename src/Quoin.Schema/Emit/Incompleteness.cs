using Quoin.Schema.Models;

namespace Quoin.Schema.Emit;

/// <summary>What generated types can still promise of an entry that may be incomplete.</summary>
internal static class Incompleteness
{
    /// <summary>Only a collection's own fields read as their zeros. An @entry model may also be nested, where any field can be absent.</summary>
    public static bool AlwaysShows(Model model, Field field) => model.Kind == ModelKind.Collection && field.UnsetReads == UnsetReading.Zero;
}
