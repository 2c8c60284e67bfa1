using System.Text.Json.Nodes;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Schema.Values;

/// <summary>Works an expression out by SQL's logic: what depends on an unset value is null, which is neither true nor false.</summary>
/// <param name="read">Null for an unset field.</param>
internal sealed class Evaluator(Func<Expression.Path, JsonNode?> read)
{
    public bool? Test(Expression condition) => ValueOf(condition).AsBoolean();

    private static bool AreEqual(JsonNode? left, JsonNode? right) =>
        left.AsNumber() is { } number ? number == right.AsNumber() : JsonNode.DeepEquals(left, right);

    /// <summary>Dates are stored in a form that sorts as text, and text sorts by code point as it does in the database.</summary>
    private static int Compare(JsonNode left, JsonNode right)
    {
        static IEnumerable<int> CodePoints(JsonNode text) => (text.AsText() ?? "").EnumerateRunes().Select(rune => rune.Value).Append(-1);

        if (left.AsNumber() is { } number)
            return number.CompareTo(right.AsNumber());
        return CodePoints(left).Zip(CodePoints(right), (a, b) => a.CompareTo(b)).FirstOrDefault(order => order != 0);
    }

    private static bool? Relate(string sign, JsonNode? left, JsonNode? right)
    {
        if (left is null || right is null)
            return null;

        return sign switch
        {
            "==" => AreEqual(left, right),
            "!=" => !AreEqual(left, right),
            "in" => right.AsArray().Any(item => AreEqual(left, item)),
            "<" => Compare(left, right) < 0,
            "<=" => Compare(left, right) <= 0,
            ">" => Compare(left, right) > 0,
            _ => Compare(left, right) >= 0,
        };
    }

    private static int? LengthOf(JsonNode? value) => value.AsText() is { } text ? TextRules.CodePoints(text) : (value as JsonArray)?.Count;

    private JsonNode? ValueOf(Expression expression) =>
        expression switch
        {
            Expression.Path path => read(path),
            Expression.Operation { Sign: Expression.Length, Operands: [var measured] } => (double?)LengthOf(ValueOf(measured)),
            Expression.Operation operation => Decide(operation.Sign, operation.Operands),
            _ => ((Expression.Constant)expression).Value,
        };

    // C#'s & and | on bool? are SQL's AND and OR.
    private bool? Decide(string sign, IReadOnlyList<Expression> operands) =>
        sign switch
        {
            "!" => !Test(operands[0]),
            "&&" => operands.Select(Test).Aggregate((a, b) => a & b),
            "||" => operands.Select(Test).Aggregate((a, b) => a | b),
            _ when operands.Any(operand => operand is Expression.Constant { Value: null }) => operands.All(operand =>
                ValueOf(operand) is null
            ) == (sign == "=="),
            _ => Relate(sign, ValueOf(operands[0]), ValueOf(operands[1])),
        };
}
