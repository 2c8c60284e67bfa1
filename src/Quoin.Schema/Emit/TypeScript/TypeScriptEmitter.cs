using Quoin.Schema.Models;

namespace Quoin.Schema.Emit.TypeScript;

internal static class TypeScriptEmitter
{
    private static readonly string[] ClientValues = ["QuoinClient", "QuoinError", "LaizyClient", "ManagementClient"];

    private static readonly string[] ClientTypes =
    [
        "Asset",
        "Change",
        "ClientOptions",
        "ComposeEvent",
        "ContentData",
        "ContentModel",
        "CreateInput",
        "EntryStatus",
        "FetchRequest",
        "FieldError",
        "IncompleteEntry",
        "IncompleteInput",
        "ListedRelease",
        "OrderBy",
        "QueryResult",
        "QuoinTypes",
        "Release",
        "ReleaseInput",
        "Revision",
        "Streamed",
        "SubscribeOptions",
        "UpdateInput",
        "Where",
    ];

    private static readonly string[] MediaValues = ["imageUrl", "nextImageLoader", "srcSet"];

    private static readonly string[] MediaTypes = ["ImageOptions", "IncludedAsset", "LibraryAsset", "SrcSetOptions", "Usage"];

    /// <param name="importExtension">What relative imports end in: "", ".js" or ".ts".</param>
    public static IEnumerable<GeneratedFile> Emit(CompiledSchema schema, string importExtension)
    {
        var names = new TypeScriptNames(schema);
        yield return new GeneratedFile("types.ts", TypesFile.Write(schema, names));
        yield return new GeneratedFile("client.ts", ClientFile.Write(schema, names, importExtension));

        // A model keeps its name in the barrel; a function or type of the same name can still be imported from the client.
        string Untaken(string[] exports) => string.Join(", ", exports.Where(name => !names.IsTaken(name)));
        yield return new GeneratedFile(
            "index.ts",
            $$"""
            {{GeneratedFile.Header}}

            export * from "./types{{importExtension}}";
            export { {{string.Join(", ", ClientValues)}} } from "./client{{importExtension}}";
            export type { {{Untaken(ClientTypes)}} } from "./client{{importExtension}}";
            export { {{Untaken(MediaValues)}} } from "./client{{importExtension}}";
            export type { {{Untaken(MediaTypes)}} } from "./client{{importExtension}}";

            """
        );
    }

    /// <summary>The client, and the hooks that use it. The barrel leaves them out, so that importing the client needs no React.</summary>
    public static IEnumerable<GeneratedFile> EmitWithReact(CompiledSchema schema, string importExtension)
    {
        var hook = System.Text.RegularExpressions.Regex.Replace(
            Resources.Read("runtime/react.ts"),
            "\"\\./\\w+\\.js\"",
            $"\"./client{importExtension}\""
        );
        return Emit(schema, importExtension).Append(new GeneratedFile("react.ts", $"{GeneratedFile.Header}\n\n{hook}"));
    }
}
