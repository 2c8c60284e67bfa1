using Quoin.Schema.Models;
using Quoin.Schema.Scalars;

namespace Quoin.Schema.Emit.TypeScript;

/// <summary>The names in types.ts. The schema's own come first; one that TypeScript or another name forbids gains a "_".</summary>
internal sealed class TypeScriptNames
{
    private static readonly HashSet<string> Reserved =
    [
        .. """
            abstract any arguments as asserts await bigint boolean break case catch class const continue debugger declare default delete do
            else enum eval export extends false finally for function globalThis if implements import in infer instanceof interface intrinsic
            keyof let never new null number object package private protected public readonly return static string super switch symbol this
            throw true try type typeof undefined unique unknown var void while with yield
            """.Split([' ', '\n']),
    ];

    private readonly HashSet<string> taken;
    private readonly Dictionary<string, string> declared = [];
    private readonly Dictionary<string, string> derived = [];

    public TypeScriptNames(CompiledSchema schema)
    {
        var names = schema.Models.Select(model => model.Name).Concat(schema.Unions.Select(union => union.Name)).ToList();
        taken = [.. names];
        foreach (var name in names)
            declared[name] = Reserved.Contains(name) ? Claim(name) : name;
    }

    public string Of(string declaredName) => declared[declaredName];

    /// <summary>A keyword such as <c>string</c> cannot be hidden.</summary>
    public string Of(Scalar scalar) =>
        Reserved.Contains(scalar.Spellings.TypeScript) ? scalar.Spellings.TypeScript : Global(scalar.Spellings.TypeScript);

    /// <summary>A name that the generator adds, such as <c>CreatePostInput</c>.</summary>
    public string Derived(string wanted) => derived.TryGetValue(wanted, out var name) ? name : derived[wanted] = Claim(wanted);

    /// <summary>A built-in type such as <c>Date</c>, which a model of that name would hide.</summary>
    public string Global(string name) => declared.ContainsKey(name) ? $"globalThis.{name}" : name;

    public bool IsTaken(string name) => taken.Contains(name);

    private string Claim(string name)
    {
        while (!taken.Add(name))
            name += "_";
        return name;
    }
}
