using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Quoin.Schema.Primitives;
using Quoin.Tests.Support;

namespace Quoin.Tests.Secrecy;

/// <summary>Everything that an answer tells, as text to look for marks in.</summary>
internal static partial class Transcript
{
    private const string Data = "data: ";

    public static string Of(Answer answer)
    {
        // A mark that streams comes in pieces.
        var pieces = EventsIn(answer).Where(data => data["op"] is not null).Select(patch => patch["value"].AsText());
        return $"{answer.Status}\n{answer.Response.Headers}{answer.Response.Content.Headers}\n{answer.Body}\n{string.Concat(pieces)}";
    }

    public static IEnumerable<string> SignedAddressesIn(Answer answer) => SignedAddress().Matches(answer.Body).Select(match => match.Value);

    public static IEnumerable<JsonNode> EventsIn(Answer answer) =>
        answer.Response.Content.Headers.ContentType?.MediaType == "text/event-stream"
            ? answer
                .Body.Split('\n')
                .Where(line => line.StartsWith(Data, StringComparison.Ordinal))
                .Select(line => Json.Of(line[Data.Length..]))
            : [];

    [GeneratedRegex(@"/assets/[\w.-]+\?expires=\d+&signature=\w+")]
    private static partial Regex SignedAddress();
}
