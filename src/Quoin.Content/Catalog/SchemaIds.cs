using System.Text.Json.Serialization;

namespace Quoin.Content.Catalog;

/// <summary>
/// The stable identity of each model and field, and where its values are. Ids are never used twice, so a field added
/// under a retired field's name starts empty, unless it is revived.
/// </summary>
internal sealed record SchemaIds(long NextId, Dictionary<string, ModelIds> Models)
{
    /// <summary>The models and fields that this very sync brought back, each with the last schema version that had it. Null without <c>--revive</c>.</summary>
    public Dictionary<long, long>? Revived { get; init; }
}

/// <param name="Table">Null for a model that is not stored by itself.</param>
/// <param name="RenamedFrom">The last marker that was seen on it, which is ignored from then on.</param>
internal sealed record ModelIds(long Id, long? Table, string? RenamedFrom, Dictionary<string, FieldIds> Fields);

internal sealed record FieldIds(long Id, long? Column, string? RenamedFrom);

internal sealed record StoredSource(string Path, string Text);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull
)]
[JsonSerializable(typeof(SchemaIds))]
[JsonSerializable(typeof(List<StoredSource>))]
internal sealed partial class CatalogJson : JsonSerializerContext;
