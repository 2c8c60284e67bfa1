using System.Text.Json.Nodes;
using Quoin.Server;

namespace Quoin.Tests.Secrecy;

/// <summary>Changes a request at random: other parameters, headers, ids and values, some of them bad.</summary>
internal sealed class Variation(Scene scene, Random random)
{
    private static readonly string[] Flags = ["true", "false"];
    private static readonly string[] BadTexts = ["", "-1", "null", "*", "'", "{", "é\u0001", "99999999999999999999"];
    private static readonly string[] BadValues = ["null", "0", "true", "\"\"", "[]", "{}", "[null]", """["title"]""", """{"title":7}"""];

    private static readonly (string Name, string Value)[] Headers =
    [
        ("If-Match", "1"),
        ("If-Match", "\"99\""),
        ("If-None-Match", "*"),
        ("Last-Event-ID", "1"),
        ("Accept", "text/event-stream"),
        ("Range", "bytes=0-"),
        ("Origin", "https://example.com"),
    ];

    private static readonly Dictionary<string, string[]> Values = new()
    {
        ["where"] =
        [
            """{"_status":"draft"}""",
            """{"NOT":{"_status":"published"}}""",
            """{"OR":[{"_status":"archived"},{"_status":"draft"},{"id":{"not":null}}]}""",
            $$$"""{"title":{"contains":"{{{Marks.Prefix}}}","mode":"insensitive"}}""",
            $$"""{"slug":"{{Mishaps.TakenSlug}}"}""",
            """{"author":{"not":null}}""",
            """{"retired":{"not":""}}""",
            """{"_changed":true}""",
            """{"NOT":{"_changed":false}}""",
            """{"author._changed":true}""",
            """{"author._status":"draft"}""",
            """{"posts._status":"draft"}""",
            """{"NOT":{"notes.about.name":{"gt":""}}}""",
        ],
        ["search"] = [Marks.Prefix, "open", "ada"],
        ["select"] =
        [
            "title",
            "name",
            "-title",
            "author,notes",
            "retired",
            "purged",
            "author.name",
            "notes.about.name",
            "body",
            "cover.alt",
        ],
        ["include"] =
        [
            "author",
            "notes.about",
            "author,notes.about",
            "author.author",
            "posts",
            "author.posts",
            "cover,papers",
            "posts.papers",
        ],
        ["orderBy"] = ["title", "-name", "-updatedAt", "_status,-id", "author", "retired", "-author.name"],
        ["collation"] = ["natural"],
        ["total"] = Flags,
        ["merge"] = Flags,
        ["limit"] = ["1", "2", "1000"],
        ["offset"] = ["0", "1", "3"],
        ["cursor"] = ["7zzzzzzzzzzzzzzzzzzzzzzzzz", "2"],
        ["after"] = ["0", "1", "3"],
        ["model"] = MarkedProject.Models,
        ["models"] = [.. MarkedProject.Models, "Unknown"],
        ["draft"] = Flags,
        ["preview"] = Flags,
        ["incomplete"] = Flags,
        ["at"] = [Scene.FarOff, "2000-01-01T00:00:00+01:00", "2999-01-01T00:00:00"],
        ["state"] = ["open", "scheduled", "published", "failed", "reverted"],
        ["entry"] = ["unknown"],
        ["links"] = Flags,
        ["private"] = Flags,
        ["force"] = Flags,
        ["tag"] = [Marks.TextOf(Mark.AssetTag), "unknown"],
        ["accept"] = ["image/*", ".txt,application/pdf"],
        ["mine"] = Flags,
        ["dryRun"] = Flags,
        ["format"] = ["json", "jsonl", "csv"],
        ["filename"] = ["rows.json", "../.env"],
        ["name"] = ["rows.json"],
        ["upsert"] = ["slug", "id"],
        ["status"] = ["draft", "published"],
        ["dateOrder"] = ["dmy"],
        ["decimal"] = ["comma"],
        ["ignore"] = ["title", "slug"],
    };

    private static readonly Dictionary<string, string[]> Parameters = RouteTable.All.ToDictionary(
        route => $"{route.Method} {route.Pattern}",
        route => route.Query
    );

    public static IEnumerable<string> UnknownParameters => Parameters.Values.SelectMany(names => names).Except(Values.Keys);

    public Probe Of(Probe probe)
    {
        foreach (var name in Parameters.GetValueOrDefault(probe.Subject, []))
        {
            if (OneIn(3) && !probe.Path.Contains($"{name}="))
                probe = probe.Asking(name, Pick(OneIn(8) ? BadTexts : [.. Values[name], .. PlantedValues(name)]));
        }
        if (OneIn(3))
            probe = probe with { Headers = [.. probe.Headers, Pick(Headers)] };
        if (OneIn(4))
            probe = probe.Replacing(Pick(MarkedProject.Models), Pick(MarkedProject.Models));
        if (OneIn(4) && scene.Entries.Find(entry => probe.ToString().Contains(entry.Id)) is { } named)
            probe = probe.Replacing(named.Id, Pick(scene.Entries).Id);
        if (OneIn(3) && probe.Body is ['{', ..] body)
            probe = probe with { Body = Spoil(body) };
        return probe;
    }

    public T Pick<T>(IReadOnlyList<T> items) => items[random.Next(items.Count)];

    private IEnumerable<string> PlantedValues(string parameter) =>
        parameter switch
        {
            "preview" => scene.Releases,
            "entry" => scene.Entries.Select(entry => entry.Id),
            "after" => [scene.FirstPosition, scene.DraftSavePosition],
            _ => [],
        };

    private bool OneIn(int odds) => random.Next(odds) == 0;

    private string Spoil(string body)
    {
        if (OneIn(5))
            return body[..(body.Length / 2)];

        var whole = JsonNode.Parse(body)!;
        var fields = (whole["params"]?["arguments"] ?? whole).AsObject();
        var key = Pick([.. fields.Select(field => field.Key), "fields", "value", "where", "preview", "incomplete", "at"]);
        fields[key] = JsonNode.Parse(Pick(BadValues));
        return whole.ToJsonString();
    }
}
