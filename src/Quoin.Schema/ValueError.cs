using System.Text.Json.Nodes;
using Quoin.Schema.Text;

namespace Quoin.Schema;

/// <summary>What is wrong with a value, apart from where it is.</summary>
internal readonly record struct Flaw(string Code, string Message);

/// <summary>One bad value. The path reads like <c>slides[2].title</c>, and is empty for the value as a whole.</summary>
internal sealed record ValueError(string Path, string Code, string Message)
{
    private const int Summarized = 3;

    /// <summary>The id of another entry that is in the way.</summary>
    public string? Entry { get; init; }

    public static string Summarize(IReadOnlyList<ValueError> errors) =>
        string.Join(" ", errors.Take(Summarized)) + (errors.Count > Summarized ? $" And {errors.Count - Summarized} more." : "");

    public static JsonArray ToJson(IEnumerable<ValueError> errors) => [.. errors.Select(error => error.ToJson())];

    public static ValueError FromJson(JsonNode? json) =>
        new($"{json?["path"]}", $"{json?["code"]}", $"{json?["message"]}") { Entry = json?["entry"]?.ToString() };

    public JsonObject ToJson()
    {
        var json = new JsonObject
        {
            ["path"] = Path,
            ["code"] = Code,
            ["message"] = Message,
        };
        if (Entry is not null)
            json["entry"] = Entry;
        return json;
    }

    public override string ToString() => Path.Length == 0 ? Message : $"{Wording.Excerpt(Path, 200)}: {Message}";
}
