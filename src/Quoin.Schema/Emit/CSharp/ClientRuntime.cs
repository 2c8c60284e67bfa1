namespace Quoin.Schema.Emit.CSharp;

/// <summary>The part of the C# client that is the same for every schema, from the files in Runtime.</summary>
internal static class ClientRuntime
{
    private static readonly string[] Files =
    [
        "Entries",
        "Query",
        "Results",
        "Route",
        "Reader",
        "Collection",
        "IncompleteDrafts",
        "Singleton",
        "Connection",
        "ReferenceConverter",
    ];

    /// <summary>Apart, so that a model called Release or Change is not ambiguous in a program that imports Quoin.Client.</summary>
    private static readonly string[] PublishingFiles = ["Release", "Releases", "ChangeStream"];

    private static readonly string[] MediaFiles = ["LibraryAsset", "Assets", "Pictures", "IncludedAssets"];

    public static string Read() =>
        string.Join(
            '\n',
            Namespace("Quoin.Client", Files),
            Namespace("Quoin.Client.Publishing", PublishingFiles),
            Namespace("Quoin.Client.Media", MediaFiles)
        );

    private static string Namespace(string name, string[] files) =>
        $"namespace {name}\n{{\n{string.Join('\n', files.Prepend("Usings").Select(InsideNamespace))}}}\n";

    private static string InsideNamespace(string file)
    {
        var source = Resources.Read($"runtime/{file}.cs");
        return source[(source.IndexOf('{') + "{\n".Length)..source.LastIndexOf('}')];
    }
}
