using System.Text.Json.Nodes;
using Quoin.Schema.Notations;

namespace Quoin.Schema.Scalars;

/// <summary>A built-in type of single values: everything that Quoin knows of it. Each has one file beside this one.</summary>
internal abstract class Scalar(string name)
{
    public string Name { get; } = name;

    /// <summary>Further names that a schema may use for it.</summary>
    public virtual IReadOnlyList<string> OtherNames => [];

    /// <summary>What other languages call it, in lower case. A diagnostic suggests this type for them.</summary>
    public virtual IReadOnlyList<string> ForeignNames => [];

    /// <summary>Laizy or Flowformer has it. A schema's own model or union may take over the name of any other.</summary>
    public virtual bool IsCore => false;

    /// <summary>A sentence for an editor's hover.</summary>
    public abstract string Meaning { get; }

    /// <summary>What follows "Expected" in an error.</summary>
    public abstract string Expectation { get; }

    public abstract ColumnType Storage { get; }

    public abstract Spellings Spellings { get; }

    /// <summary>The plainest scalar that holds all of its values, and so compares them; null if they have structure.</summary>
    public virtual Scalar? Primitive => this;

    /// <summary>It takes lengths and a pattern, and "" is its empty value.</summary>
    public virtual bool IsText => false;

    /// <summary>It takes a range.</summary>
    public virtual bool IsNumber => false;

    /// <summary>Its values are words, worth searching and showing as a label.</summary>
    public virtual bool IsProse => false;

    /// <summary>Its values are addresses, of the project's own assets among others.</summary>
    public virtual bool IsAsset => false;

    /// <summary>Null stands in for its zero: a migration may leave it in a required field, and TypeScript does not show it.</summary>
    public virtual bool TakesNullAsZero => false;

    /// <summary>What <c>default: "now"</c> gives; null where the type does not take it.</summary>
    public virtual Func<DateTime, JsonNode>? ValueAt => null;

    /// <summary>Learns from a cell how its file writes such values; null where there is only one way.</summary>
    public virtual Action<FileConventions, string>? Observe => null;

    /// <summary>What an unset, non-nullable field reads as; null where there is no such value.</summary>
    public abstract JsonNode? Zero();

    /// <summary>The value as it is stored, or else its flaw. Neither, where it is another kind of JSON altogether.</summary>
    public abstract (JsonNode? Value, Flaw? Flaw) Read(JsonNode value);

    /// <summary>The part of a value that its reader sees, for search.</summary>
    public virtual string Shown(string text) => text;

    /// <summary>The first constraint that a value of this type breaks.</summary>
    public virtual Flaw? Breach(JsonNode value, Constraints constraints) => null;

    /// <summary>JSON Schema's keywords besides <c>type</c>. One without a value is left out.</summary>
    public virtual (string Keyword, JsonNode? Value)[] Keywords(Constraints constraints) => [];

    /// <summary>
    /// A value of another type, for a migration; null where that would be a guess. It is not exact when digits were dropped.
    /// This and the next two give a candidate, which <see cref="Read"/> still checks.
    /// </summary>
    public abstract (JsonNode? Value, bool IsExact) FromOtherType(JsonNode value);

    /// <summary>What an LLM wrote in the wrong form; null unless it has one reading.</summary>
    public abstract JsonNode? FromReply(string text);

    /// <summary>A spreadsheet's cell that is not blank.</summary>
    public abstract (JsonNode? Value, string? Problem) FromCell(string cell, FileConventions conventions);

    /// <summary>Placeholder values, best first. The first that meets the constraints is taken.</summary>
    public abstract IReadOnlyList<JsonNode> Samples(SampleWish wish);

    public sealed override string ToString() => Name;
}

/// <summary>What a scalar is called in generated code and in prompts.</summary>
/// <param name="JsonType">Its <c>type</c> in JSON Schema; null for any.</param>
internal sealed record Spellings(string? JsonType, string TypeScript, string CSharp, string Prompt)
{
    /// <summary>What a write takes in TypeScript.</summary>
    public string TypeScriptInput { get; init; } = TypeScript;

    /// <summary>Its entry in the client's codecs, where the client's value is not the JSON.</summary>
    public string? Codec { get; init; }
}

/// <param name="Label">A few words on the field.</param>
/// <param name="Position">The item's place in its list, from 1.</param>
/// <param name="Distinct">A number that sets the value apart from others in its list or, if it is unique, its collection.</param>
internal readonly record struct SampleWish(string Label, int? Position, int? Distinct, bool IsUnique, Constraints Constraints);
