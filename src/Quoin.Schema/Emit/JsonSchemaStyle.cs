using System.Text.Json.Nodes;
using Quoin.Schema.Models;

namespace Quoin.Schema.Emit;

/// <summary>The ways in which the readers of a JSON Schema differ. The defaults give plain draft-07.</summary>
internal sealed record JsonSchemaStyle
{
    public string DefinitionsKey { get; init; } = "definitions";

    /// <summary>The schema will stand inside another, whose root takes over its definitions.</summary>
    public bool IsNested { get; init; }

    /// <summary>The root is an update: none of its fields is required, and an optional one takes null.</summary>
    public bool RootIsPartial { get; init; }

    /// <summary>The key under which a union's models name themselves, first and required; null for none.</summary>
    public string? MemberTag { get; init; }

    /// <summary>Every property is listed as required, and an optional one accepts null.</summary>
    public bool OptionalIsNullable { get; init; }

    /// <summary>Whether the reader enforces a keyword with this value. What it does not enforce goes into the description.</summary>
    public Func<string, JsonNode, bool> Enforces { get; init; } = (_, _) => true;

    public Func<Field, bool> Includes { get; init; } = _ => true;

    public Func<ReferenceType, JsonObject> Reference { get; init; } = _ => new JsonObject { ["type"] = "string" };
}
