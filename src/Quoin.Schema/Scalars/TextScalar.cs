using System.Text.Json;
using System.Text.Json.Nodes;
using Quoin.Schema.Notations;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;
using static Quoin.Schema.Text.Wording;

namespace Quoin.Schema.Scalars;

/// <summary>What the types of text have in common.</summary>
internal abstract class TextScalar(string name) : Scalar(name)
{
    private const int LongestQuotedPattern = 200;

    protected static readonly Spellings PlainText = new(JsonType: "string", TypeScript: "string", CSharp: "string", Prompt: "string");

    public override string Expectation => "a string";

    public override ColumnType Storage => ColumnType.Text;

    public override Scalar Primitive => KnownScalars.String;

    public override bool IsText => true;

    public override JsonNode Zero() => "";

    public override (JsonNode? Value, Flaw? Flaw) Read(JsonNode value)
    {
        if (value.GetValueKind() != JsonValueKind.String)
            return default;

        var text = value.AsText();
        var flaw = text is null ? TextRules.LoneSurrogate : TextRules.Flaw(text);
        return flaw is null ? (text, null) : (null, new Flaw("invalid_text", $"Holds {flaw}, which cannot be stored as text."));
    }

    public override Flaw? Breach(JsonNode value, Constraints constraints)
    {
        if (value.AsText() is not { } text)
            return null;

        var length = constraints is { MinLength: null, MaxLength: null } ? 0 : TextRules.CodePoints(text);
        if (length < constraints.MinLength)
            return new Flaw("too_short", $"Needs at least {Count(constraints.MinLength.Value, "character")}, has {length:N0}.");
        if (length > constraints.MaxLength)
            return new Flaw("too_long", $"Takes at most {Count(constraints.MaxLength.Value, "character")}, has {length:N0}.");
        return constraints.Pattern is { } pattern ? Mismatch(text, pattern) : null;
    }

    public override (string Keyword, JsonNode? Value)[] Keywords(Constraints constraints) =>
        [("minLength", constraints.MinLength), ("maxLength", constraints.MaxLength), ("pattern", constraints.Pattern?.Source)];

    public override (JsonNode? Value, bool IsExact) FromOtherType(JsonNode value) =>
        (value.AsText()?.Trim() ?? JsonText.Write(value), true);

    public override JsonNode FromReply(string text) => text;

    public override (JsonNode? Value, string? Problem) FromCell(string cell, FileConventions conventions) =>
        (cell.Replace("\r\n", "\n").Replace('\r', '\n'), null);

    private static Flaw? Mismatch(string text, Pattern pattern) =>
        pattern.IsMatch(text) switch
        {
            true => null,
            false => new Flaw("pattern_mismatch", $"Must match the pattern /{Excerpt(pattern.Source, LongestQuotedPattern)}/."),
            null => new Flaw(
                "pattern_timeout",
                $"The pattern /{Excerpt(pattern.Source, LongestQuotedPattern)}/ took too long on this value. Simplify the pattern."
            ),
        };
}
