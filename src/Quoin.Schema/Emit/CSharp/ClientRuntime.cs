namespace Quoin.Schema.Emit.CSharp;

/// <summary>The part of the C# client that is the same for every schema, from the files in Runtime.</summary>
internal static class ClientRuntime
{
    private static readonly string[] Files =
    [
        "Usings",
        "Entries",
        "Query",
        "Results",
        "Collection",
        "Singleton",
        "Connection",
        "ReferenceConverter",
    ];

    public static string Read() => $"namespace Quoin.Client\n{{\n{string.Join('\n', Files.Select(InsideNamespace))}}}\n";

    private static string InsideNamespace(string file)
    {
        var source = Resources.Read($"runtime/{file}.cs");
        return source[(source.IndexOf('{') + "{\n".Length)..source.LastIndexOf('}')];
    }
}
