using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Cli.Projects;

/// <summary>A flag beats the environment, which beats .env, which beats quoin.json.</summary>
internal sealed class Settings
{
    public const string FileName = "quoin.json";

    private static readonly Dictionary<string, string> KeyOfVariable = new()
    {
        ["QUOIN_DATABASE"] = "database",
        ["QUOIN_ASSETS"] = "assets",
        ["QUOIN_LLM"] = "llm",
        ["QUOIN_IMAGE_MODEL"] = "imageModel",
    };

    private readonly Dictionary<string, string> overrides = [];
    private readonly Lazy<Dictionary<string, string>> dotEnv;

    public Settings(string root)
    {
        File = new JsonFields(
            ConfigFile.ReadJson(Path.Combine(root, FileName)) ?? new System.Text.Json.Nodes.JsonObject(),
            FileName,
            ["$schema", "schema", "output", "targets", .. KeyOfVariable.Values, "webhooks", "compose", "app", "site", "images", "retention"]
        );
        dotEnv = new(() => DotEnv.Read(Path.Combine(root, ".env")));
    }

    public JsonFields File { get; }

    public IReadOnlyDictionary<string, string> DotEnvValues => dotEnv.Value;

    /// <summary>Null where it is not set; an empty value counts as not set.</summary>
    public string? Get(string variable) =>
        overrides.GetValueOrDefault(variable)
        ?? Filled(Environment.GetEnvironmentVariable(variable))
        ?? Filled(DotEnvValues.GetValueOrDefault(variable))
        ?? (KeyOfVariable.TryGetValue(variable, out var key) ? Filled(File.Text(key)) : null);

    /// <summary>A required text of quoin.json, which may name a variable as "env:NAME".</summary>
    public string TextOrVariable(JsonFields owner, string key)
    {
        var text = owner.RequiredText(key);
        if (!text.StartsWith("env:", StringComparison.Ordinal))
            return text;
        return Get(text[4..]) ?? throw owner.Bad(key, "required", $"Names the variable {Wording.Excerpt(text[4..])}, which is not set.");
    }

    public void Override(string variable, string value) => overrides[variable] = value;

    private static string? Filled(string? value) => string.IsNullOrWhiteSpace(value) ? null : value.Trim();
}
