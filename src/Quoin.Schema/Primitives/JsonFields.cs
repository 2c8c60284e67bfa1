using System.Text.Json.Nodes;
using Quoin.Schema.Text;

namespace Quoin.Schema.Primitives;

/// <summary>Reads an object with fixed keys, such as a request or a setting, and refuses a wrong type or an unknown key by name.</summary>
internal sealed class JsonFields
{
    private readonly JsonObject source;
    private readonly string subject;
    private readonly ValuePath path;

    /// <param name="subject">What a message calls the whole, such as "The request".</param>
    public JsonFields(JsonNode? value, string subject, string[] keys, ValuePath? path = null)
    {
        (this.subject, this.path) = (subject, path ?? ValuePath.Root);
        source =
            value as JsonObject
            ?? throw Bad(null, "wrong_type", $"Expected an object with {Wording.List(keys, "and")}, got {JsonText.Describe(value)}.");
        if (source.Select(pair => pair.Key).FirstOrDefault(key => !keys.Contains(key)) is { } unknown)
            throw Bad(unknown, "unknown_field", $"There is no such key. {Spelling.Suggest(unknown, keys)}");
    }

    public JsonNode? this[string key] => source[key];

    public string? Text(string key) =>
        Read(key, "a string", node => node.AsText() is { } text && TextRules.Flaw(text) is null ? text : null);

    public string RequiredText(string key) => Text(key) ?? throw Bad(key, "required", "Is required.");

    public bool? Flag(string key) => Read(key, "true or false", node => node.AsBoolean());

    public long? Count(string key, long most = int.MaxValue, long least = 0) =>
        Read(key, $"a whole number from {least:N0} to {most:N0}", node =>
            node.AsNumber() is { } number && number >= least && number <= most && Math.Floor(number) == number ? (long?)number : null
        );

    public List<string>? Texts(string key) =>
        Read(key, "a list of strings", node =>
            node is JsonArray items && items.All(item => item.AsText() is not null)
                ? items.Select(item => item.AsText() ?? "").ToList()
                : null
        );

    public JsonObject? Object(string key) => Read(key, "an object", node => node as JsonObject);

    public JsonFields? Fields(string key, params string[] keys) =>
        source[key] is { } inner ? new JsonFields(inner, subject, keys, path.Field(key)) : null;

    public List<JsonFields>? List(string key, params string[] keys) =>
        Read(key, "a list", node => node as JsonArray)
            ?.Select((item, i) => new JsonFields(item, subject, keys, path.Field(key).Item(i)))
            .ToList();

    public QuoinException Bad(string? key, string code, string message) =>
        QuoinException.InvalidValues(subject, [new ValueError((key is null ? path : path.Field(key)).ToString(), code, message)]);

    // The value is not repeated, since it may be a secret.
    private T? Read<T>(string key, string expected, Func<JsonNode, T?> read) =>
        source[key] is not { } node ? default : read(node) ?? throw Bad(key, "wrong_type", $"Expected {expected}.");
}
