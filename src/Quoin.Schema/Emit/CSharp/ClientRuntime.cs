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

    public static string Read() => $"{Namespace("Quoin.Client", Files)}\n{Namespace("Quoin.Client.Publishing", PublishingFiles)}";

    private static string Namespace(string name, string[] files) =>
        $"namespace {name}\n{{\n{string.Join('\n', files.Prepend("Usings").Select(InsideNamespace))}}}\n";

    private static string InsideNamespace(string file)
    {
        var source = Resources.Read($"runtime/{file}.cs");
        return source[(source.IndexOf('{') + "{\n".Length)..source.LastIndexOf('}')];
    }
}
