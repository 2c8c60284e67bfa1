using System.Text.Json.Nodes;
using Quoin.Schema.Notations;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Schema.Scalars;

/// <summary>
/// Text of a certain form. The form is checked as a constraint is, so a migration to such a type is blocked by the values that do
/// not have it, instead of dropping them.
/// </summary>
internal abstract class CheckedTextScalar(string name) : TextScalar(name)
{
    public override bool IsProse => true;

    public abstract bool HasForm(string text);

    public sealed override Flaw? Breach(JsonNode value, Constraints constraints) =>
        value.AsText() is { } text && !HasForm(text)
            ? new Flaw($"invalid_{Name.ToLowerInvariant()}", $"Expected {Expectation}, got {Wording.Quote(text)}.")
            : base.Breach(value, constraints);

    public sealed override (JsonNode? Value, string? Problem) FromCell(string cell, FileConventions conventions) => (cell.Trim(), null);
}
