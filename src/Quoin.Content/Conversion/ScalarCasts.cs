using System.Text.Json.Nodes;
using Quoin.Schema.Models;
using Quoin.Schema.Values;

namespace Quoin.Content.Conversion;

/// <summary>Conversions between single values. None guesses: "1,5" is no number, and 2 is no Boolean.</summary>
internal static class ScalarCasts
{
    /// <summary>The value as one of the type's members, or null. It is not exact when digits were dropped.</summary>
    public static (JsonNode? Value, FieldType? Member, bool IsExact) Cast(JsonNode value, FieldType type)
    {
        if (UnionChoice.OfPrimitive(value, type) is { } fitting)
            return (ScalarRules.Read(value, fitting).Value, fitting, true);

        foreach (var member in type.Alternatives)
        {
            if (member.Scalar?.FromOtherType(value) is ({ } reworded, var isExact) && ScalarRules.Read(reworded, member).Value is { } cast)
                return (cast, member, isExact);
        }
        return default;
    }
}
