using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Quoin.Tests.Support;

namespace Quoin.Tests.Architecture;

internal sealed record SourcePlace(string Project, string Folder, string File);

/// <summary>A place that names a type or a member.</summary>
/// <param name="To">Null for what is not Quoin's.</param>
/// <param name="Name">"Type", "Type.Member" or "Type.new".</param>
internal sealed record Use(SourcePlace From, SourcePlace? To, string Namespace, string Name);

/// <summary>What the source uses, as the compiler binds it. Usings would miss a parent's namespace, and compiled code its constants.</summary>
internal static class Source
{
    private const string ImplicitUsings = """
        global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq;
        global using System.Net.Http; global using System.Threading; global using System.Threading.Tasks;
        """;

    private static readonly Lazy<List<Use>> Bound = new(Bind);

    public static IReadOnlyList<Use> Uses => Bound.Value;

    public static void AssertNone(IEnumerable<Use> offences)
    {
        var lines = offences
            .Select(use => $"{use.From.Project}/{use.From.Folder}/{use.From.File} uses {use.Name} of {use.Namespace}")
            .ToList();
        Assert.True(lines.Count == 0, string.Join('\n', lines));
    }

    public static IEnumerable<string> FilesMatching(string project, string pattern) =>
        FilesIn($"src/{project}").Where(path => Regex.IsMatch(File.ReadAllText(path), pattern));

    /// <summary>The C# client's runtime is copied into generated code, and is no part of Quoin.</summary>
    private static IEnumerable<string> FilesIn(string folder) =>
        Directory
            .GetFiles(Repository.PathOf(folder), "*.cs", SearchOption.AllDirectories)
            .Where(path => !Regex.IsMatch(path, @"[\\/](obj|bin|CSharp[\\/]Runtime)[\\/]"));

    private static List<Use> Bind()
    {
        var trees = FilesIn("src").Select(path => CSharpSyntaxTree.ParseText(File.ReadAllText(path), path: path)).ToList();
        var libraries = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Where(path => !Path.GetFileName(path).StartsWith("quoin", StringComparison.OrdinalIgnoreCase))
            .Select(path => MetadataReference.CreateFromFile(path));
        var compilation = CSharpCompilation.Create("All", [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings)], libraries);
        return [.. trees.SelectMany(tree => UsesIn(compilation.GetSemanticModel(tree))).Distinct()];
    }

    private static IEnumerable<Use> UsesIn(SemanticModel file)
    {
        var from = PlaceOf(file.SyntaxTree.FilePath);
        var names = file
            .SyntaxTree.GetRoot()
            .DescendantNodes()
            .Where(node => node is SimpleNameSyntax or BaseObjectCreationExpressionSyntax);
        foreach (var symbol in names.Select(name => file.GetSymbolInfo(name).Symbol))
        {
            if (
                symbol is null or INamespaceSymbol
                || (symbol as INamedTypeSymbol ?? symbol.ContainingType) is not { IsAnonymousType: false, IsTupleType: false } type
            )
                continue;

            var to = type.Locations.FirstOrDefault()?.SourceTree is { } tree ? PlaceOf(tree.FilePath) : null;
            var name = symbol is INamedTypeSymbol ? type.Name : $"{type.Name}.{symbol.Name.Replace(".ctor", "new")}";
            yield return new Use(from, to, $"{type.ContainingNamespace}", name);
        }
    }

    private static SourcePlace PlaceOf(string path)
    {
        var parts = Path.GetRelativePath(Repository.PathOf("src"), path).Split(Path.DirectorySeparatorChar);
        return new SourcePlace(parts[0]["Quoin.".Length..], parts.Length == 2 ? "." : string.Join('/', parts[1..^1]), parts[^1]);
    }
}
