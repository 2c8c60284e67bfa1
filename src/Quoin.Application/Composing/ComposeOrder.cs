using System.Text.Json.Nodes;
using Quoin.Schema.Primitives;

namespace Quoin.Application.Composing;

/// <summary>What a caller asked to have written. A job stores it, so that any node can go on with it.</summary>
internal sealed record ComposeOrder(string Prompt)
{
    /// <summary>The entry to revise.</summary>
    public string? Entry { get; init; }

    public IReadOnlyList<string>? Fields { get; init; }

    /// <summary>Unsaved values to revise, such as a form's, on top of the entry's.</summary>
    public JsonObject? Value { get; init; }

    /// <summary>False to return the value without storing it.</summary>
    public bool Saves { get; init; } = true;

    /// <summary>The caller's own name for the request, by which they can cancel a job whose id they do not know.</summary>
    public string? RequestKey { get; init; }

    public static ComposeOrder Parse(JsonNode? body) =>
        Parse(new JsonFields(body, "The request", ["prompt", "entry", "fields", "value", "save"]));

    public static ComposeOrder Parse(JsonFields source)
    {
        var order = new ComposeOrder(source.RequiredText("prompt"))
        {
            Entry = source.Text("entry"),
            Fields = source.Texts("fields"),
            Value = source.Object("value"),
            Saves = source.Flag("save") ?? true,
        };

        if (order is { Value: not null, Saves: true })
            throw source.Bad("value", "conflict", "Unsaved values can only be revised with \"save\": false.");
        if (order is { Fields: not null, Entry: null, Saves: true })
            throw source.Bad("fields", "conflict", "Limiting the fields needs an \"entry\" to revise.");
        return order;
    }

    public JsonObject ToJson() =>
        new()
        {
            ["prompt"] = Prompt,
            ["entry"] = Entry,
            ["fields"] = Fields is null ? null : new JsonArray([.. Fields.Select(field => (JsonNode)field)]),
            ["value"] = Value?.DeepClone(),
            ["save"] = Saves,
        };
}
