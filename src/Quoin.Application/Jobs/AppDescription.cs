using System.Text.Json.Nodes;
using Quoin.Compose;
using Quoin.Schema.Models;

namespace Quoin.Application.Jobs;

/// <summary>What an app page or a shared link needs to draw a value.</summary>
internal static class AppDescription
{
    /// <summary>The model and what is nested in it, without the prompts, checks and preview path, which are the author's own.</summary>
    public static JsonObject Of(Model model, string? llm)
    {
        var types = new NestedType(model).Reachable().ToList();
        var models = types.OfType<NestedType>().Select(type => type.Model);
        var unions = types.OfType<UnionType>().Select(type => type.Union);
        var schema = SchemaWriter.Write(new CompiledSchema([.. models], [.. unions], [], []));
        foreach (var written in schema["models"]?.AsArray().OfType<JsonObject>() ?? [])
        {
            written.Remove("systemPrompt");
            written.Remove("checks");
            written.Remove("preview");
            foreach (var field in written["fields"]?.AsArray().OfType<JsonObject>() ?? [])
                field.Remove("description");
        }

        return new JsonObject
        {
            ["model"] = model.Name,
            ["schema"] = schema,
            ["placeholder"] = llm == ProviderSettings.Sample,
        };
    }
}
