using System.Globalization;
using System.Text.Json.Nodes;
using Quoin.Schema.Diagnostics;
using Quoin.Schema.Models;
using Quoin.Schema.Syntax;

namespace Quoin.Schema.Binding;

internal static class Literals
{
    /// <summary>A string, double or bool; null for any other bare word.</summary>
    public static object? ValueOf(Token token) =>
        token switch
        {
            { Kind: TokenKind.String } => token.Value,
            { Kind: TokenKind.Number } => double.Parse(token.Value, CultureInfo.InvariantCulture) + 0.0,
            { Value: "true" or "false" } => token.Value == "true",
            _ => null,
        };

    /// <summary>Null after reporting a bare word.</summary>
    public static JsonNode? Evaluate(ValueSyntax syntax, Reporter report)
    {
        if (syntax is ListSyntax list)
        {
            var items = list.Items.Select(item => Evaluate(item, report)).ToArray();
            return items.Contains(null) ? null : new JsonArray(items);
        }

        // A schema's own attribute may have the name of one that takes an expression.
        var token = syntax.Tokens().First();
        if (syntax is LiteralSyntax && ValueOf(token) is { } value)
            return new LiteralType(value).ToJson();
        report.BareWord(syntax.Span, token.Value);
        return null;
    }
}
