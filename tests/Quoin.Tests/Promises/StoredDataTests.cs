using System.IO.Compression;
using System.Text.Json.Nodes;
using Quoin.Tests.Support;

namespace Quoin.Tests.Promises;

/// <summary>Each folder of Fixtures was written by a release, and is never written again. answers.json is what that release answered.</summary>
public sealed class StoredDataTests
{
    public static TheoryData<string, string, Engine> Fixtures =>
        [
            .. from folder in Directory.GetDirectories(Repository.PathOf("tests/Quoin.Tests/Promises/Fixtures"))
            from source in ((string, Engine)[])
                [("project.zip", Engine.Sqlite), ("backup.zip", Engine.Sqlite), ("backup.zip", Engine.Postgres)]
            select (Path.GetFileName(folder), source.Item1, source.Item2),
        ];

    [Theory, MemberData(nameof(Fixtures))]
    public async Task What_a_release_stored_opens_whole(string format, string source, Engine engine)
    {
        var folder = Repository.PathOf($"tests/Quoin.Tests/Promises/Fixtures/{format}");
        var recorded = Json.Of(File.ReadAllText(Path.Combine(folder, "answers.json")));
        await using var project = await Sandbox.CreateAsync("model Unused { a: Int }", engine, syncs: false);
        if (source == "project.zip")
            ZipFile.ExtractToDirectory(Path.Combine(folder, source), project.Root);
        else
            (await project.RunAsync("restore", Path.Combine(folder, source))).Succeeded();
        var (_, api) = await project.ServeAsync(recorded.Text("token"));

        foreach (var step in recorded.Items("steps"))
        {
            var answer = await api.SendAsync(step.Text("method"), step.Text("path"), step["body"], ("X-Quoin-Csrf", "1"));
            if (step["answer"] is { } expected)
                Only(expected, answer.Expect(200)).Is(expected);
            else
                answer.Expect(204);
        }
    }

    [Fact]
    public async Task An_older_stores_search_index_is_made_anew()
    {
        await using var project = await Sandbox.CreateAsync("model Post { title: String { searchable } }");
        project.Write("posts.json", """[{"title":"Don't wait"}]""");
        (await project.RunAsync("import", "Post", "posts.json")).Succeeded();
        await using (var database = Content.Engines.DatabaseLocation.Open(project.Database))
        {
            await database.WriteAsync(async session =>
            {
                var table = await session.NumberAsync("SELECT id FROM quoin_tables");
                await session.ExecuteAsync(
                    $"INSERT OR REPLACE INTO quoin_search_{table} (rowid, leading_words, other_words) VALUES (1, 'don t wait', '')"
                );

                return await session.ExecuteAsync("UPDATE quoin_state SET format = 2");
            });
        }

        var (_, api) = await project.ServeAsync();

        (await api.GetAsync("/api/content/Post/count?search=dont")).Is("""{"count":1}""");
    }

    /// <summary>A later release may answer with more keys.</summary>
    private static JsonNode? Only(JsonNode? expected, JsonNode? actual) =>
        (expected, actual) switch
        {
            (JsonObject known, JsonObject found) => new JsonObject(
                found
                    .Where(pair => known.ContainsKey(pair.Key))
                    .Select(pair => KeyValuePair.Create(pair.Key, Only(known[pair.Key], pair.Value)))
            ),
            (JsonArray known, JsonArray found) => new JsonArray([.. found.Select((item, i) => Only(known.ElementAtOrDefault(i), item))]),
            _ => actual?.DeepClone(),
        };
}
