using System.Text.Json.Nodes;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Cli.Projects;

/// <summary>Reads from a project's tsconfig.json how its relative imports have to be written.</summary>
internal static class TsConfig
{
    private const int MostFiles = 16;

    /// <summary>"", ".js" or ".ts". With no tsconfig it is ".js", which every resolution accepts.</summary>
    public static string ImportExtension(string outputFolder, string projectRoot)
    {
        if ((Nearest(outputFolder, "tsconfig.json") ?? Nearest(projectRoot, "tsconfig.json")) is not { } path)
            return ".js";

        var options = Chain(path).Take(MostFiles).Select(config => config["compilerOptions"]).OfType<JsonObject>().ToList();
        JsonNode? Option(string name) => options.Select(set => set[name]).FirstOrDefault(value => value is not null);
        var (resolution, module) = (Option("moduleResolution").AsText()?.ToLowerInvariant(), Option("module").AsText()?.ToLowerInvariant());

        // Some bundlers do not look for a .ts file behind ".js", and Node looks for nothing behind a bare name.
        if (resolution is "bundler" or "node" or "node10" || (resolution is null && module is "preserve" or "commonjs"))
            return "";

        var allowsTs = (Option("rewriteRelativeImportExtensions") ?? Option("allowImportingTsExtensions")).AsBoolean() == true;
        return allowsTs ? ".ts" : ".js";
    }

    private static string? Nearest(string? folder, string name)
    {
        if (folder is null)
            return null;

        var path = Path.Combine(folder, name);
        return File.Exists(path) ? path : Nearest(Path.GetDirectoryName(folder), name);
    }

    /// <summary>The file, then those that it extends, then (as in Vite's templates) those that it only refers to.</summary>
    private static IEnumerable<JsonObject> Chain(string path)
    {
        if (TryRead(path) is not { } config)
            yield break;
        yield return config;

        var extended = config["extends"] is JsonArray several ? several.Reverse() : [config["extends"]];
        var referred =
            config["compilerOptions"] is null && config["references"] is JsonArray references
                ? references.OfType<JsonObject>().Select(reference => reference["path"])
                : [];
        foreach (var name in extended.Concat(referred).Select(node => node.AsText()).OfType<string>())
        {
            var folder = Path.GetDirectoryName(path) ?? "";
            var found = new[] { name, $"{name}.json", $"{name}/tsconfig.json" }
                .Select(candidate => name.StartsWith('.') ? Path.Combine(folder, candidate) : Nearest(folder, $"node_modules/{candidate}"))
                .FirstOrDefault(File.Exists);
            foreach (var inherited in found is null ? [] : Chain(found))
                yield return inherited;
        }
    }

    /// <summary>A broken tsconfig is for tsc to report.</summary>
    private static JsonObject? TryRead(string path)
    {
        try
        {
            return ConfigFile.ReadJson(path, warns: false) as JsonObject;
        }
        catch (QuoinException)
        {
            return null;
        }
    }
}
