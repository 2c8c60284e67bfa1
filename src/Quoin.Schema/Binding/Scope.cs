using Quoin.Schema.Diagnostics;
using Quoin.Schema.Models;
using Quoin.Schema.Syntax;
using Quoin.Schema.Text;

namespace Quoin.Schema.Binding;

/// <summary>What the names in a project stand for. A name whose declaration has an error maps to null, and draws no further error.</summary>
internal sealed class Scope
{
    /// <summary>Each suggestion compares against every name, so a file full of mistakes gets only so many.</summary>
    private const int MostSuggestions = 100;

    private static readonly Dictionary<string, FieldType> CoreTypes = new()
    {
        ["String"] = ScalarType.String,
        ["Int"] = ScalarType.Int,
        ["Float"] = ScalarType.Float,
        ["Number"] = ScalarType.Float,
        ["Boolean"] = ScalarType.Boolean,
        ["DateTime"] = ScalarType.DateTime,
    };

    private int suggestions;

    /// <summary>Declarations overwrite the types that Laizy and Flowformer lack, so their schemas keep their meaning.</summary>
    public Dictionary<string, FieldType> Types { get; } =
        new(CoreTypes)
        {
            ["Markdown"] = new ScalarType(Scalar.Markdown),
            ["Image"] = ScalarType.Image,
            ["ImageType"] = ScalarType.Image,
            ["File"] = new ScalarType(Scalar.File),
            ["Json"] = ScalarType.Json,
        };

    public Dictionary<string, Function?> Functions { get; } = new() { [Function.Picture.Name] = Function.Picture };

    public Dictionary<string, AttributeDeclaration?> Attributes { get; } = [];

    public static bool IsCoreType(string name) => CoreTypes.ContainsKey(name);

    public FieldType? Resolve(TypeSyntax? syntax, Reporter report)
    {
        if (syntax is null)
            return null;

        var name = syntax.Name.Value;
        if (!Types.TryGetValue(name, out var type))
        {
            report.UnknownType(syntax.Name.Span, name, TypeFromAnotherLanguage(name) ?? Suggest(name, Types.Keys));
            return null;
        }
        for (var i = 0; i < syntax.ListDepth; i++)
            type = new ListType(type);
        return type;
    }

    public string? Suggest(string typed, IEnumerable<string> names) =>
        ++suggestions <= MostSuggestions ? Spelling.Closest(typed, names) : null;

    private static string? TypeFromAnotherLanguage(string name) =>
        name.ToLowerInvariant() switch
        {
            "text" or "str" or "varchar" or "url" or "email" or "uuid" => "String",
            "integer" or "long" or "bigint" => "Int",
            "double" or "decimal" or "real" => "Float",
            "bool" => "Boolean",
            "date" or "time" or "timestamp" => "DateTime",
            "richtext" => "Markdown",
            "any" or "object" => "Json",
            _ => null,
        };
}
