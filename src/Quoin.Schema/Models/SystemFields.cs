using System.Text.Json.Nodes;
using Quoin.Schema.Primitives;

namespace Quoin.Schema.Models;

internal static class SystemFields
{
    public const string Id = "id";
    public const string CreatedAt = "createdAt";
    public const string UpdatedAt = "updatedAt";
    public const string Status = "_status";
    public const string Revision = "_rev";
    public const string TypeTag = "$type";

    /// <summary>In the answer to an incomplete save.</summary>
    public const string Problems = "_problems";

    /// <summary>In a filter: whether an entry has unpublished changes.</summary>
    public const string Changed = "_changed";

    public static readonly IReadOnlyList<string> All = [Id, CreatedAt, UpdatedAt, Status, Revision];

    /// <summary>What an answer may have beside an entry's own fields, and a write therefore takes.</summary>
    public static readonly IReadOnlyList<string> InAnswers = [.. All, Problems];

    public static readonly FieldType StatusType = new UnionType(
        new Union("Status") { Members = { new LiteralType("draft"), new LiteralType("published"), new LiteralType("archived") } }
    );

    /// <summary>In the order of <see cref="All"/>.</summary>
    public static readonly IReadOnlyList<Field> Fields =
    [
        Describe(Id, ScalarType.String, isIndexed: true),
        Describe(CreatedAt, ScalarType.DateTime, isIndexed: true),
        Describe(UpdatedAt, ScalarType.DateTime, isIndexed: true),
        Describe(Status, StatusType),
        Describe(Revision, ScalarType.Int),
    ];

    /// <summary>An entry without its own fields. The given one is left empty.</summary>
    public static JsonObject TakeFrom(JsonObject entry) => new(entry.Drain().Where(pair => All.Contains(pair.Key)));

    private static Field Describe(string name, FieldType type, bool isIndexed = false) =>
        new(name, type)
        {
            IsRequired = true,
            IsIndexed = isIndexed,
            UnsetReads = UnsetReading.Null,
        };
}
