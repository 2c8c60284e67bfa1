using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;
using Quoin.Schema.Text;
using Quoin.Schema.Values;

namespace Quoin.Content.Queries;

/// <summary>The operators on one field. No operator uses LIKE, so no character in a value has a meaning.</summary>
internal sealed class FieldFilter(Column column, SqlDialect dialect, Arguments arguments, ValuePath path)
{
    private static readonly string[] Operators =
    [
        "eq",
        "not",
        "in",
        "notIn",
        "lt",
        "lte",
        "gt",
        "gte",
        "contains",
        "startsWith",
        "has",
        "hasSome",
        "hasEvery",
        "mode",
    ];

    private readonly ColumnKey key = new(column, dialect);
    private bool ignoresCase;

    private FieldType Type => column.Field.Type;

    /// <summary>Whether a condition holds where there is no value at all.</summary>
    public static bool MatchesNothingness(JsonNode? condition) =>
        OperatorsIn(condition)
            ?.All(pair =>
                pair.Key switch
                {
                    "eq" => pair.Value is null,
                    "not" => pair.Value is not null,
                    "in" => (pair.Value as JsonArray)?.Contains(null) == true,
                    "notIn" => (pair.Value as JsonArray)?.Contains(null) == false,
                    "hasEvery" => pair.Value is JsonArray { Count: 0 },
                    var other => other == "mode",
                }
            )
        ?? condition is null;

    public static bool OnlyExcludes(JsonNode? condition) =>
        OperatorsIn(condition)?.All(pair => pair.Key is "not" or "notIn" or "mode") == true;

    /// <summary>A nested value names its type; any other object is a set of operators.</summary>
    public static JsonObject? OperatorsIn(JsonNode? condition) =>
        condition is JsonObject given && !given.ContainsKey(SystemFields.TypeTag) ? given : null;

    public string Compile(JsonNode? condition) => OperatorsIn(condition) is { } operators ? ApplyAll(operators) : Equal(condition);

    private string ApplyAll(JsonObject operators)
    {
        if (operators.TryGetPropertyValue("mode", out var mode))
        {
            ignoresCase = mode.AsText() == "insensitive";
            if (!ignoresCase && mode.AsText() != "default")
                throw Bad("mode", "wrong_type", $"Expected \"insensitive\" or \"default\", got {JsonText.Describe(mode)}.");
            Require("mode", column.Type == ColumnType.Text, "text");
        }

        List<string> conditions = [.. operators.Where(pair => pair.Key != "mode").Select(pair => Apply(pair.Key, pair.Value))];
        return conditions.Count > 0
            ? WhereCompiler.Join("AND", conditions)
            : throw Bad(null, "missing_operator", "Give a value, or an operator such as {\"eq\": …}.");
    }

    private string Equal(JsonNode? operand, string? name = null)
    {
        if (operand is null)
            return IsUnset();

        var value = ToCell(operand, name);
        var condition = ignoresCase && value.Value is string text ? EqualInAnyCase(text) : key.Compare("=", value, arguments);
        return column == Collection.StatusColumn ? dialect.Likely(condition) : WhenSet(condition);
    }

    private string EqualInAnyCase(string text) =>
        column is { Id: not Column.Computed, Field.IsUniqueInAnyCase: true } && text.Length is > 0 and <= Limits.InsensitiveCharacters
            ? $"{column.Name} IS NOT NULL AND {UniqueRule.IsSet(column)} AND {UniqueRule.FoldedKey(column, dialect)} = {UniqueRule.Folded(arguments.Add(text), dialect)}"
            : $"{Folded([text])} = {arguments.Add(CaseFolding.Fold(text))}";

    private string IsUnset()
    {
        if (column.IsSystem)
            return WhereCompiler.Never;

        var isZero = key.Compare("=", default, arguments);
        return key.ReadsZero ? isZero : WhenSet(isZero, isSet: false);
    }

    private string Apply(string name, JsonNode? operand) =>
        name switch
        {
            "eq" => Equal(operand, name),
            "not" => $"NOT ({Equal(operand, name)})",
            "in" => In(operand, name),
            "notIn" => $"NOT ({In(operand, name)})",
            "lt" => Compare("<", operand, name),
            "lte" => Compare("<=", operand, name),
            "gt" => Compare(">", operand, name),
            "gte" => Compare(">=", operand, name),
            "contains" or "startsWith" => Match(operand, name),
            "has" => Has([operand], name),
            "hasSome" or "hasEvery" => Has(ItemsOf(operand, name), name),
            _ => throw Bad(
                name,
                "unknown_operator",
                $"There is no operator {Wording.Quote(name)}. "
                    + name.TrimStart('$', '_') switch
                    {
                        "equals" or "is" => "Did you mean \"eq\"?",
                        "ne" or "neq" => "Did you mean \"not\"?",
                        "nin" => "Did you mean \"notIn\"?",
                        "like" or "includes" => "Did you mean \"contains\"?",
                        _ when Type.Models().Any(model => model.Find(name) is not null) =>
                            $"For that field, use the path \"{column.Field.Name}.{name}\".",
                        var bare => Spelling.Suggest(bare, Operators),
                    }
            ),
        };

    private string In(JsonNode? operand, string name)
    {
        Require(name, column.Type != ColumnType.Json, "single values");
        var items = ItemsOf(operand, name);

        var values = items.OfType<JsonNode>().Select(item => ToCell(item, name).Value).Distinct().ToList();
        List<string> conditions = items.Contains(null) ? [Equal(null)] : [];
        if (values.Count > 0)
            conditions.Add(WhenSet(InList(values)));
        return WhereCompiler.Join("OR", conditions);
    }

    private JsonArray ItemsOf(JsonNode? operand, string name) =>
        operand as JsonArray ?? throw Bad(name, "wrong_type", $"Expected a list, got {JsonText.Describe(operand)}.");

    private string InList(List<object?> values)
    {
        if (ignoresCase)
            return dialect.InList(
                Folded(values.OfType<string>()),
                arguments.Add(CellList.OfText(values.OfType<string>().Select(CaseFolding.Fold)))
            );
        if (column.Type == ColumnType.Boolean)
            return WhereCompiler.Join("OR", [.. values.Select(value => key.Compare("=", new Cell(column.Type, value), arguments))]);
        return dialect.InList(
            values.OfType<string>().All(text => dialect.IsShort(text.Length)) ? key.Indexed : key.Whole,
            arguments.Add(new CellList(column.Type, values))
        );
    }

    private string Compare(string comparison, JsonNode? operand, string name)
    {
        Require(name, column.Type is not (ColumnType.Json or ColumnType.Boolean), "text, numbers and dates");
        if (ignoresCase)
            throw Bad(name, "unsupported_operator", $"{name} compares by code point and cannot be insensitive.");

        // A bound need not be a value that the field could hold: 2.5 for an Int, or "m" for a union of words.
        var bound = Read(operand, Type.IsNumber ? ScalarType.Float : new ScalarType(Type.Primitive ?? KnownScalars.String), name);
        if (column.Type == ColumnType.Integer && bound.AsNumber() is { } number)
            bound = (long)Math.Clamp(comparison is "<" or ">=" ? Math.Ceiling(number) : Math.Floor(number), -1e18, 1e18);
        return WhenSet(key.Compare(comparison, Cell.From(bound, column.Type), arguments));
    }

    private string Match(JsonNode? operand, string name)
    {
        Require(name, column.Type == ColumnType.Text, Type is ListType ? "text; for an item of a list, use \"has\"" : "text");
        var part = Read(operand, ScalarType.String, name).AsText() ?? "";
        var position = dialect.Position(
            ignoresCase ? Folded([part]) : key.Whole,
            arguments.Add(ignoresCase ? CaseFolding.Fold(part) : part)
        );
        if (name == "contains" || ignoresCase)
            return WhenSet($"{position} {(name == "contains" ? "> 0" : "= 1")}");

        // The bounds add nothing to the meaning, but an index can use them.
        List<string> conditions = [$"{position} = 1", key.Compare(">=", new Cell(ColumnType.Text, part), arguments)];
        if (part is [.., < '\uD7FF' and var last])
            conditions.Add(key.Compare("<", new Cell(ColumnType.Text, part[..^1] + (char)(last + 1)), arguments));
        return WhenSet(WhereCompiler.Join("AND", conditions));
    }

    private string Has(IEnumerable<JsonNode?> operands, string name)
    {
        Require(name, Type is ListType, "lists");
        var wanted = operands.Select(operand => JsonText.Write(Read(operand, ((ListType)Type).Item, name))).Distinct().ToList();
        var isWanted = wanted is [var only]
            ? $"written = {arguments.Add(only)}"
            : dialect.InList("written", arguments.Add(CellList.OfText(wanted)));
        var found = $"FROM ({dialect.WrittenItems(column.Name)}) AS items WHERE {isWanted}";
        return name == "hasEvery" ? $"(SELECT count(DISTINCT written) {found}) = {wanted.Count}" : $"EXISTS (SELECT 1 {found})";
    }

    private string Folded(IEnumerable<string> operands) => dialect.FoldCase(key.Whole, operands.Select(CaseFolding.Fold), arguments);

    /// <summary>A value that reads as null equals only null, and is neither less nor greater than anything.</summary>
    private string WhenSet(string condition, bool isSet = true)
    {
        if (column.IsSystem || key.ReadsZero)
            return $"({condition})";

        var test = isSet ? "IS NOT NULL" : "IS NULL";
        return $"({condition} AND {column.Name} {test})";
    }

    private Cell ToCell(JsonNode operand, string? name) => Cell.From(Read(operand, Type, name), column.Type);

    private JsonNode? Read(JsonNode? operand, FieldType type, string? name)
    {
        if (Type.Leaves().Any(leaf => leaf is ScalarType { Kind: SlugScalar }) && operand.AsText() is { } slug)
            operand = Normalization.Composed(slug);

        var validator = new ValueValidator(default) { ForgivesNestedZeros = true };
        // Looking for an address that is none finds nothing, and is no mistake.
        var value = validator.Value(
            operand,
            type.IsText ? ScalarType.String : type,
            Constraints.None,
            name is null ? path : path.Field(name)
        );
        return validator.Errors is [var error, ..] ? throw BadQuery.At(error.Path, error.Code, error.Message) : value;
    }

    private void Require(string name, bool fits, string needs)
    {
        if (!fits)
            throw Bad(name, "unsupported_operator", $"{column.Field.Name} is {Type}, and \"{name}\" is for {needs}.");
    }

    private QuoinException Bad(string? name, string code, string message) =>
        BadQuery.At((name is null ? path : path.Field(name)).ToString(), code, message);
}
