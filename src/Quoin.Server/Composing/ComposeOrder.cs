using System.Text.Json.Nodes;
using Quoin.Schema.Primitives;
using Quoin.Server.Access;

namespace Quoin.Server.Composing;

/// <summary>What a caller asked to have written. A job stores it, so that any node can go on with it.</summary>
internal sealed record ComposeOrder(string Prompt, string Actor, bool SeesDrafts)
{
    /// <summary>The entry to revise.</summary>
    public string? Entry { get; init; }

    public IReadOnlyList<string>? Fields { get; init; }

    /// <summary>Unsaved values to revise, such as a form's, on top of the entry's.</summary>
    public JsonObject? Value { get; init; }

    /// <summary>False to return the value without storing it.</summary>
    public bool Saves { get; init; } = true;

    public static ComposeOrder FromBody(JsonNode? body, Caller caller) =>
        Read(new JsonFields(body, "The request", ["prompt", "entry", "fields", "value", "save"]), caller.Actor, caller.SeesDrafts);

    public static ComposeOrder FromJob(JsonObject stored)
    {
        var fields = new JsonFields(stored, "The job", [.. stored.Select(pair => pair.Key)]);
        return Read(fields, fields.RequiredText("actor"), fields.Flag("seesDrafts") == true);
    }

    public JsonObject ToJson() =>
        new()
        {
            ["prompt"] = Prompt,
            ["entry"] = Entry,
            ["fields"] = Fields is null ? null : new JsonArray([.. Fields.Select(field => (JsonNode)field)]),
            ["value"] = Value?.DeepClone(),
            ["save"] = Saves,
            ["actor"] = Actor,
            ["seesDrafts"] = SeesDrafts,
        };

    private static ComposeOrder Read(JsonFields source, string actor, bool seesDrafts)
    {
        var order = new ComposeOrder(source.RequiredText("prompt"), actor, seesDrafts)
        {
            Entry = source.Text("entry"),
            Fields = source.Texts("fields"),
            Value = source.Object("value"),
            Saves = source.Flag("save") ?? true,
        };
        return order is { Value: not null, Saves: true }
                ? throw source.Bad("value", "conflict", "Unsaved values can only be revised with \"save\": false.")
            : order is { Fields: not null, Entry: null, Saves: true }
                ? throw source.Bad("fields", "conflict", "Limiting the fields needs an \"entry\" to revise.")
            : order;
    }
}
