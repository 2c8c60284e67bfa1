using System.Text.Json.Nodes;

namespace Quoin.Tests.Secrecy;

/// <summary>The requests for each route. A route without any fails the test. What destroys comes late, so that the rest finds something.</summary>
internal sealed class RouteProbes(Scene scene)
{
    public const string SignOut = "DELETE /api/session";
    public const string Variant = "w=8&h=8&fit=cover&format=webp";

    private const string Includes = "include=author,notes.about";
    private const string Files = "include=cover,papers&links=true";
    private const string Retitle = """{"title":"Changed"}""";
    private const string Clash = $$"""{"title":"Clash","slug":"{{Mishaps.TakenSlug}}"}""";
    private const string Explode = $$"""{"title":"Loud","source":"{{Mishaps.Explosive}}"}""";

    /// <summary>They go before all other writes, which leave a release no entry to publish.</summary>
    public List<Probe> Releases()
    {
        var everything = string.Join(',', scene.Entries.Where(entry => entry.Hides != Mark.Deleted).Select(entry => entry.InRelease()));
        var posts = EntryPaths.Where(path => path.StartsWith("Post/", StringComparison.Ordinal));
        var takenDown = scene.Entries[0].InRelease("unpublish");
        return
        [
            .. To("GET /api/releases").WithQueries("", "state=failed", $"entry={scene.Entries[0].Id}"),
            .. To("GET /api/releases/{id}", scene.Releases),
            .. To("POST /api/releases/{id}/publish", scene.Releases),
            .. To("POST /api/releases/{id}/revert", scene.Releases),
            .. To("POST /api/releases")
                .WithBodies(
                    $$"""{"name":"All","entries":[{{everything}}]}""",
                    $$"""{"name":"Later","at":"{{Scene.FarOff}}","entries":[{{takenDown}}]}"""
                ),
            .. To("PATCH /api/releases/{id}", scene.Releases).WithBodies("{}", """{"repin":true,"at":null}"""),
            .. To("DELETE /api/releases/{id}", scene.Releases),
            .. To("POST /api/content/{model}/{id}/publish", posts).WithQueries($"at={Scene.FarOff}"),
            .. To("POST /api/content/{model}/{id}/unpublish", posts).WithQueries($"at={Scene.FarOff}", ""),
        ];
    }

    /// <summary>They go before the writes that delete the entries, so that the assets are still in use.</summary>
    public List<Probe> Library()
    {
        var assets = scene.Assets;

        // Knowing a private asset's name, and putting it into a value of one's own, must not earn a signature.
        var claim = $$$"""{"prompt":"Again","save":false,"value":{"title":"Mine","picture":"/assets/{{{assets.PrivatePicture}}}"}}""";
        return
        [
            .. To("POST /api/compose/{model}", ["Deck"]).WithBodies(claim),
            .. To("POST /api/assets").WithQueries("filename=again.txt", "filename=again.txt&private=true").WithBodies("Open to all"),
            .. To("PATCH /api/assets/{name}", assets.All).WithBodies("""{"focus":{"x":0,"y":1}}"""),
            .. To("DELETE /api/assets/{name}", [assets.Drafted, assets.PrivateText]),
            .. To("POST /api/assets/{name}/replace", [assets.Drafted, assets.PrivateText])
                .WithBodies($$"""{"with":"{{assets.Published}}"}"""),
            .. To("DELETE /api/assets/{name}", assets.Private).WithQueries("force=true"),
        ];
    }

    public List<Probe> Others() =>
        [.. Pages(), .. Reads(), .. Previews(), .. Media(), .. Feed(), .. Jobs(), .. Writes(), .. Administration()];

    private IEnumerable<Probe> Pages() =>
        [
            .. To("GET /"),
            .. To("GET /healthz"),
            .. To("GET /readyz"),
            .. To("GET /renderers"),
            .. To("GET /renderers/{version}/{**file}", ["1/Card", "1/..%2Ffunctions%2Fstamp.js", "1/..%2F.env", "1/..%2Fquoin.json"]),
            .. To("GET /studio/enter/{code}", ["guess"]),
            .. To("GET /studio/static/{name}", ["..%2F.env"]),
            .. To("GET /studio/{**view}", ["", .. EntryPaths]),
            .. To("GET /app/{**view}", [.. MarkedProject.Models, .. scene.ShareKeys.Select(key => $"Deck/shared/{key}")]),
            .. To("GET /api/apps/{model}", [.. MarkedProject.Models, "Slide", "Dekc"]),
            .. To("GET /api/shared/{key}", scene.ShareKeys),
        ];

    private IEnumerable<Probe> Reads() =>
        [
            .. To("GET /api/content"),
            .. To("GET /api/openapi.json"),
            .. To("GET /api/content/{model}", MarkedProject.Models)
                .WithQueries(
                    "",
                    "draft=true",
                    Includes,
                    $"{Includes}&draft=true",
                    "include=author",
                    "include=posts.author",
                    "select=author.posts.title",
                    $"search={Marks.Prefix}",
                    "select=retired",
                    "select=author.name&orderBy=author.name&collation=natural&total=true&limit=1"
                ),
            .. To("POST /api/query/{model}", MarkedProject.Models)
                .Select(probe => probe with { Body = """{"orderBy":"-author.name","total":true,"limit":1}""" }),
            .. To("GET /api/content/{model}/count", MarkedProject.Models).WithQueries("", "draft=true"),
            .. To("GET /api/content/{model}/deleted", MarkedProject.Models),
            .. To("GET /api/content/{model}/export", MarkedProject.Models).WithQueries("", "format=csv"),
            .. To("GET /api/content/{model}/{id}", EntryPaths).WithQueries("", "draft=true", Includes, $"{Includes}&draft=true"),
            .. To("GET /api/content/{model}/{id}/revisions", EntryPaths),
            .. To("GET /api/singletons/{model}", [.. MarkedProject.Singletons, "Post"])
                .WithQueries("", "draft=true", "include=author.posts"),
            .. To("GET /api/entries/{id}", scene.Entries.Select(entry => entry.Id)),
        ];

    private IEnumerable<Probe> Previews()
    {
        string[] layers = [.. scene.Releases.Prepend("true").Select(layer => $"preview={layer}")];
        var lists = To("GET /api/content/{model}", MarkedProject.Models);
        return
        [
            .. lists.WithQueries(layers).Select(probe => probe.Asking("where", """{"_status":{"not":null}}""")),
            .. lists.WithQueries("preview=true&draft=true", $"preview=true&{Includes}", $"preview=true&search={Marks.Prefix}"),
            .. lists.WithQueries("", "preview=true").Select(probe => probe.Asking("where", """{"_changed":true}""")),
            .. To("GET /api/content/{model}", ["Author"]).WithQueries(layers).Select(probe => probe.Asking("include", "posts")),
            .. To("POST /api/query/{model}", MarkedProject.Models)
                .WithBodies("""{"preview":true}""", $$"""{"preview":"{{scene.Ids["/api/releases"]}}"}"""),
            .. To("GET /api/content/{model}/count", MarkedProject.Models).WithQueries("preview=true"),
            .. To("GET /api/content/{model}/{id}", EntryPaths).WithQueries("preview=true", "incomplete=true"),
            .. To("GET /api/singletons/{model}", MarkedProject.Singletons).WithQueries("preview=true", "incomplete=true"),
        ];
    }

    private IEnumerable<Probe> Media()
    {
        var assets = scene.Assets;
        string[] layers = ["draft=false", "draft=true", "preview=true", $"preview={scene.Ids["/api/releases"]}"];
        string[] shapes = [Files, "links=true&select=body", "select=cover.alt,papers.url,papers.filename", "select=cover.tags"];
        var linking = scene.Entries.FindLast(entry => entry is { Model: "Post", Hides: null })!;
        var draft = scene.Entries.First(entry => entry is { Model: "Post", Hides: Mark.Draft });
        var downloads = To("GET /assets/{name}", [.. assets.All, "..%2F..%2F.env"]);
        return
        [
            .. downloads.WithQueries("", Variant, "w=0", assets.OtherSignature, "expires=99999999999&signature="),
            .. downloads.Select(probe => probe.With("Range", "bytes=0-99")),
            .. To("GET /api/assets").WithQueries("", $"search={Marks.Prefix}", $"tag={Marks.TextOf(Mark.AssetTag)}", "accept=image/*"),
            .. To("GET /api/assets/{name}", assets.All),
            .. To("GET /api/content/{model}/{id}/uses", EntryPaths.Where(path => path.StartsWith("Author/", StringComparison.Ordinal))),
            .. To("GET /api/content/{model}", ["Post"])
                .WithQueries([.. from layer in layers from shape in shapes select $"{layer}&{shape}"]),
            .. To("GET /api/content/{model}", ["Author"])
                .WithQueries([.. layers.Select(layer => $"{layer}&include=posts.papers&links=true")]),
            .. To("GET /api/content/{model}/{id}", [$"Post/{linking.Id}", $"Post/{draft.Id}"])
                .WithQueries([.. layers.Append("incomplete=true").Select(layer => $"{layer}&{Files}")]),
            .. To("GET /api/singletons/{model}", MarkedProject.Singletons).WithQueries("include=author.posts.papers&links=true"),
            .. To("POST /api/query/{model}", ["Post"]).WithBodies("""{"include":["cover","papers"],"links":true}"""),
        ];
    }

    private IEnumerable<Probe> Feed()
    {
        var polls = To("GET /api/changes").WithQueries("", $"after={scene.FirstPosition}", "after=0");
        return [.. polls, .. polls.Select(probe => probe.Streamed()), polls[0].Streamed().With("Last-Event-ID", scene.FirstPosition)];
    }

    private IEnumerable<Probe> Jobs()
    {
        var mishaps = To("POST /api/compose/{model}", ["Deck"]).WithBodies([.. Mishaps.Prompts.Select(p => $$"""{"prompt":"{{p}}"}""")]);
        return
        [
            .. To("POST /api/compose/{model}", MarkedProject.Models).WithBodies($$"""{"prompt":"{{Marks.Prefix}}"}"""),
            .. mishaps,
            .. mishaps.Select(probe => probe.Streamed()),
            .. scene.Entries.SelectMany(Revisions),
            .. To("POST /api/jobs/{id}/retry", scene.Jobs).Select(probe => probe.Streamed()),
            .. To("POST /api/jobs/{id}/cancel", [.. scene.Jobs, scene.RunningJob]),
            .. To("POST /api/jobs/{id}/share", scene.Jobs),
            .. To("GET /api/jobs").WithQueries("limit=1000", "mine=true", "mine=false&model=Deck"),
            .. To("GET /api/jobs/{id}", [.. scene.Jobs, scene.RunningJob]),
            .. To("GET /api/jobs/{id}/events", scene.Jobs),
            .. To("GET /api/jobs/{id}/share", scene.Jobs),
            .. To("GET /api/shares"),
            .. To("DELETE /api/shares/{key}", scene.ShareKeys),
            .. To("DELETE /api/jobs/{id}/share", scene.Jobs),
        ];
    }

    private static IEnumerable<Probe> Revisions(PlantedEntry entry)
    {
        yield return To("POST /api/compose/{model}", [entry.Model])[0].Streamed() with
        {
            Body = $$"""{"prompt":"Again","entry":"{{entry.Id}}"}""",
        };
        // An unsaved value can claim to refer to any entry.
        if (entry.Model == "Author")
        {
            var order = $$$"""{"prompt":"Again","save":false,"value":{"author":"{{{entry.Id}}}"}}""";
            yield return To("POST /api/compose/{model}", ["Deck"])[0] with
            {
                Body = order,
            };
        }
    }

    private IEnumerable<Probe> Writes()
    {
        var changes = To("PATCH /api/content/{model}/{id}", EntryPaths).WithBodies("{}");
        var firstRevisions = scene.Entries.Select(entry => $"{entry.Model}/{entry.Id}/1");
        return
        [
            .. To("POST /api/content/{model}", ["Post", "Deck"]).WithBodies(Retitle, Clash, Explode),
            .. To("POST /api/content/{model}", ["Post", "Deck"]).WithQueries("incomplete=true").WithBodies(Clash),
            .. To("POST /api/content/{model}/import", ["Post", "Deck"])
                .WithQueries("format=json", "format=json&upsert=slug&dryRun=true")
                .WithBodies($"[{Clash}]", $"[{Explode}]"),
            .. To("PATCH /api/singletons/{model}", MarkedProject.Singletons)
                .WithQueries("", "draft=true", "incomplete=true")
                .WithBodies("{}"),
            .. To("POST /api/compose/{model}", MarkedProject.Singletons).WithBodies("""{"prompt":"Another"}"""),
            .. To("POST /api/batch").WithBodies([.. scene.Entries.Select(BatchOn)]),
            .. changes.WithQueries("", "draft=true", "incomplete=true"),
            .. changes.Select(probe => probe.With("If-Match", "99")),
            .. To("POST /api/content/{model}/{id}/revisions/{rev}/restore", firstRevisions).WithQueries("draft=true"),
            .. To("POST /api/content/{model}/{id}/publish", EntryPaths),
            .. To("DELETE /api/content/{model}/{id}", EntryPaths).WithQueries("draft=true", ""),
        ];
    }

    private IEnumerable<Probe> Administration() =>
        [
            .. To("GET /api/dev"),
            .. To("GET /api/schema"),
            .. To("GET /api/schema/history"),
            .. To("GET /api/schema/generated"),
            .. To("POST /api/schema/plan").WithBodies("""{"undo":true}""", """{"purge":true}""", RemovalOfEverything),
            .. To("POST /api/schema/apply").WithBodies(RemovalOfEverything),
            .. To("GET /api/webhooks"),
            .. To("POST /api/webhooks/enable")
                .WithBodies("""{"url":"http://127.0.0.1/"}""", $$"""{"url":"{{scene.Ids["/api/webhooks"]}}"}"""),
            .. To("GET /api/webhooks/deliveries").WithQueries("limit=1000"),
            .. To("POST /api/webhooks/deliveries/{id}/retry", [scene.Ids["/api/webhooks/deliveries"]]),
            .. To("GET /api/tokens"),
            .. To("POST /api/tokens").WithBodies("""{"scopes":["content:read"]}"""),
            .. To("DELETE /api/tokens/{id}", [scene.Ids["/api/tokens"]]),
            .. To("POST /api/preview-tokens").WithBodies("{}", """{"expiresIn":60}"""),
            .. To("GET /api/users"),
            .. To("POST /api/users").WithBodies("""{"email":"new@example.com","password":"long enough"}"""),
            .. To("PATCH /api/users/{id}", [scene.Ids["/api/users"]]).WithBodies("""{"role":"editor"}"""),
            .. To("DELETE /api/users/{id}", [scene.Ids["/api/users"]]),
            .. To("GET /api/session"),
            .. To("POST /api/session").WithBodies($$"""{"email":"{{Scene.EditorEmail}}","password":"a wrong guess"}"""),
            .. To("POST /api/session/password").WithBodies("""{"current":"a wrong guess","password":"long enough"}"""),
            .. To(SignOut),
        ];

    private IEnumerable<string> EntryPaths => scene.Entries.Select(entry => $"{entry.Model}/{entry.Id}");

    /// <summary>Its plan quotes the values that would be lost. Without "force" it is never applied.</summary>
    private static string RemovalOfEverything =>
        new JsonObject
        {
            ["files"] = new JsonArray(new JsonObject { ["path"] = "a.laizy", ["text"] = "model Post { title: Int }" }),
        }.ToJsonString();

    private static string BatchOn(PlantedEntry entry) =>
        $$$"""{"operations":[{"op":"update","model":"{{{entry.Model}}}","id":"{{{entry.Id}}}","draft":true,"data":{}}]}""";

    private static List<Probe> To(string route) => To(route, [""]);

    /// <param name="fillings">For each request, the values of the route's placeholders with "/" between them.</param>
    private static List<Probe> To(string route, IEnumerable<string> fillings)
    {
        var (method, segments) = (route.Split(' ')[0], route.Split(' ')[1].Split('/'));
        var placeholders = segments.Count(segment => segment.StartsWith('{'));
        string Fill(string filling)
        {
            var values = new Queue<string>(filling.Split('/', placeholders));
            return string.Join('/', segments.Select(segment => segment.StartsWith('{') ? values.Dequeue() : segment));
        }
        return [.. fillings.Select(filling => new Probe(route, method, Fill(filling)))];
    }
}

file static class Combinations
{
    public static List<Probe> WithQueries(this List<Probe> probes, params string[] queries) =>
        [.. from query in queries from probe in probes select probe with { Path = $"{probe.Path}?{query}".TrimEnd('?') }];

    public static List<Probe> WithBodies(this List<Probe> probes, params string[] bodies) =>
        [.. from body in bodies from probe in probes select probe with { Body = body }];
}
