using System.Text.Json.Nodes;
using Quoin.Content.Migrations.Planning;
using Quoin.Schema;
using Quoin.Schema.Values;
using Quoin.Tests.Support;

namespace Quoin.Tests.Migrations;

public sealed class MigrationPropertyTests
{
    /// <summary>MIGRATION_SEEDS=1000 looks further.</summary>
    private static readonly int Seeds = int.Parse(Environment.GetEnvironmentVariable("MIGRATION_SEEDS") ?? "25");

    [Theory, BothEngines]
    public async Task Any_chain_of_changes_is_undone_exactly_and_leaves_no_second_plan(Engine engine)
    {
        var (applied, lost) = (0, 0L);
        for (var seed = 0; seed < Seeds; seed++)
        {
            var schema = new RandomSchema(seed);
            await using var site = await Site.StartAsync(engine, schema.Text);
            var past = new Stack<(string Text, Dictionary<string, JsonNode> Rows)>();
            for (var step = 0; step < 6; step++)
            {
                foreach (var model in schema.Collections.SelectMany(model => Enumerable.Repeat(model, 3)))
                    Assert.Contains(
                        (await site.Admin.SendAsync("POST", $"/api/content/{model}", schema.Row(model))).Status,
                        (int[])[201, 409, 422]
                    );
                var before = (schema.Text, Rows: await ExportAsync(site));

                var takeBack = schema.Change();
                var plan = await site.SyncAsync(schema.Text);
                var story = $"Seed {seed}, step {step}:\n{before.Text}\nto\n{schema.Text}\n";
                if (!plan.Applied)
                {
                    AssertKept(before.Rows, await ExportAsync(site), story);
                    takeBack();
                    continue;
                }
                Assert.True((await site.PlanAsync(schema.Text)).IsEmpty, story);
                await AssertValidAsync(site, story);
                past.Push(before);
                (applied, lost) = (applied + 1, lost + plan.Operations.Sum(operation => operation.Lost));
            }

            while (past.TryPop(out var expected))
            {
                await UnblockAsync(site, expected.Rows);
                AssertKept(expected.Rows, await ExportAsync(site), $"Seed {seed}, undoing to:\n{expected.Text}\n");
            }
        }

        // The property would hold trivially if nothing were ever applied or lost.
        Assert.True(applied > 2 * Seeds && lost > 2 * Seeds, $"Only {applied} syncs, losing {lost} values.");
    }

    /// <summary>Undoes. Only an entry written since may stand in the way, and that one is deleted.</summary>
    private static async Task UnblockAsync(Site site, Dictionary<string, JsonNode> older)
    {
        Plan plan;
        while (!(plan = await site.UndoAsync()).Applied)
        {
            var newer = plan
                .Blocked.SelectMany(blocker => blocker.Examples)
                .Select(example => example.Id)
                .Where(id => !older.ContainsKey(id))
                .Distinct()
                .ToList();
            Assert.NotEmpty(newer);
            foreach (var id in newer)
                (
                    await site.Admin.SendAsync(
                        "DELETE",
                        $"/api/content/{(await site.Admin.GetAsync($"/api/entries/{id}")).Text("model")}/{id}"
                    )
                ).Expect(204);
        }
    }

    /// <summary>Whatever a sync leaves could have been written under its schema, but for the null that fills a required date.</summary>
    private static async Task AssertValidAsync(Site site, string story)
    {
        foreach (var collection in (await site.Store.SchemaAsync()).Collections)
        {
            foreach (var entry in (await site.Admin.ListAsync(collection.Name, "limit=1000")).Items())
            {
                var validator = new ValueValidator(default) { ForgivesNestedZeros = true };
                validator.Model(entry.Without("id", "createdAt", "updatedAt", "_status", "_rev"), collection.Model, ValuePath.Root);
                Assert.True(
                    validator.Errors.All(error => error.Code == "required"),
                    $"{story}{entry.ToJsonString()}\n{ValueError.Summarize(validator.Errors)}"
                );
            }
        }
    }

    private static void AssertKept(Dictionary<string, JsonNode> expected, Dictionary<string, JsonNode> actual, string story)
    {
        foreach (var (id, entry) in expected)
            Assert.True(
                entry.ToJsonString() == actual.GetValueOrDefault(id)?.ToJsonString(),
                $"{story}Expected {entry.ToJsonString()}\nActual   {actual.GetValueOrDefault(id)?.ToJsonString()}"
            );
    }

    private static async Task<Dictionary<string, JsonNode>> ExportAsync(Site site)
    {
        var entries = new Dictionary<string, JsonNode>();
        foreach (var collection in (await site.Store.SchemaAsync()).Collections)
            (await site.ExportAsync(collection.Name)).Items().ForEach(entry => entries[entry.Id()] = entry);
        return entries;
    }
}
