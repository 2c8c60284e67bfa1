using Quoin.Schema.Diagnostics;
using Quoin.Schema.Models;
using Quoin.Schema.Scalars;
using Quoin.Schema.Syntax;
using Quoin.Schema.Text;

namespace Quoin.Schema.Binding;

/// <summary>What the names in a project stand for. A name whose declaration has an error maps to null, and draws no further error.</summary>
internal sealed class Scope
{
    /// <summary>Each suggestion compares against every name, so a file full of mistakes gets only so many.</summary>
    private const int MostSuggestions = 100;

    private int suggestions;

    /// <summary>Declarations overwrite the types that Laizy and Flowformer lack, so their schemas keep their meaning.</summary>
    public Dictionary<string, FieldType> Types { get; } = BuiltInTypes();

    public Dictionary<string, Function?> Functions { get; } = new() { [Function.Picture.Name] = Function.Picture };

    public Dictionary<string, AttributeDeclaration?> Attributes { get; } = [];

    /// <summary>Those that are declared, and could not be bound.</summary>
    public HashSet<(Model Model, string Name)> BrokenFields { get; } = [];

    public static bool IsCoreType(string name) => KnownScalars.Find(name)?.IsCore == true;

    /// <summary>Null also where the schema has taken the name over.</summary>
    public BuiltInAttribute? BuiltIn(string name) => Attributes.ContainsKey(name) ? null : BuiltInAttribute.All.GetValueOrDefault(name);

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
        KnownScalars.All.FirstOrDefault(scalar => scalar.ForeignNames.Contains(name.ToLowerInvariant()))?.Name;

    private static Dictionary<string, FieldType> BuiltInTypes()
    {
        var types = new Dictionary<string, FieldType>();
        foreach (var scalar in KnownScalars.All)
        {
            foreach (var name in scalar.OtherNames.Prepend(scalar.Name))
                types[name] = new ScalarType(scalar);
        }
        return types;
    }
}
