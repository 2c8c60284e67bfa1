using System.Text.Json.Nodes;
using Quoin.Tests.Support;

namespace Quoin.Tests.Secrecy;

/// <summary>The ways in which a compose goes wrong. A prompt that names one brings it about.</summary>
internal static class Mishaps
{
    public const string Explosive = "explode";
    public const string TakenSlug = "taken";

    /// <summary>The end of the words with which the fake refuses.</summary>
    public const string RefusalWords = "help with that";

    private static readonly Turn Rejection = new()
    {
        Status = 401,
        Error = $$"""{"message":"{{Marks.TextOf(Mark.ProviderError)}} {{FakeLlm.Key}}"}""",
    };

    private static readonly Dictionary<string, Turn> Turns = new()
    {
        ["mishap-function"] = $$"""{"title":"Plain","source":"{{Explosive}}"}""",
        ["mishap-picture"] = """{"title":"Plain","look":"Blue"}""",
        ["mishap-unique"] = $$"""{"title":"Plain","slug":"{{TakenSlug}}"}""",
        ["mishap-key"] = Rejection,
        ["mishap-outage"] = Rejection with { Status = 500, Header = ("retry-after-ms", "1") },
        ["mishap-refusal"] = new Turn("", Ending.Refusal),
    };

    public static IEnumerable<string> Prompts => Turns.Keys;

    public static void Arm(FakeLlm llm)
    {
        llm.Respond = Answer;
        llm.Picture = _ => Task.FromResult(Rejection);
    }

    private static Turn Answer(JsonNode request)
    {
        var asked = request.ToJsonString();
        if (Prompts.FirstOrDefault(asked.Contains) is { } mishap)
            return Turns[mishap];
        return asked.Contains("of type Author") ? """{"name":"Plain"}""" : """{"title":"Plain"}""";
    }
}
