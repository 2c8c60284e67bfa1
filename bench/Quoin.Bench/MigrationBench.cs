using System.Diagnostics;
using System.Text.Json.Nodes;
using Quoin.Application;
using Quoin.Content.Callers;
using Quoin.Content.Conversion;
using Quoin.Content.Migrations;
using Quoin.Content.Storage;
using Quoin.Schema.Binding;
using Quoin.Schema.Text;

namespace Quoin.Bench;

/// <summary>Times each kind of sync from the start of its transaction to its commit, in an empty database that it fills.</summary>
internal static class MigrationBench
{
    public static async Task RunAsync(string database, int rows)
    {
        await using var store = await ProjectStore.OpenAsync(database, webhooks: []);
        var migrator = store.MigratorFor(Caller.Operator("bench"));
        async Task<double> SyncAsync(string fields, long lost = 0)
        {
            var compilation = Compilation.Compile([new SourceFile("schema.laizy", $"model Post {{ {fields} }}")]);
            var request = new SyncRequest.To(
                compilation.Schema ?? throw new InvalidOperationException("The schema is valid."),
                compilation.Sources
            );
            var plan = await migrator.PlanAsync(request);
            var clock = Stopwatch.StartNew();
            plan = await migrator.ApplyAsync(request, plan, Impact.Destructive);
            return plan.Applied && plan.Operations.Sum(step => step.Lost) == lost
                ? Math.Round(clock.Elapsed.TotalMilliseconds, 1)
                : throw new InvalidOperationException("The sync went wrong.");
        }

        await SyncAsync("title: String  size: String  note: String");
        var posts = (await store.SchemaAsync()).Require("Post");
        await store.Database.RunAsync(SessionMode.BulkWrite, async session => await session.ExecuteAsync(
                $"""
                WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < {rows})
                INSERT INTO {posts.Table} ({posts.ColumnList}, born)
                SELECT 'Post number ' || n, '' || n, 'A note on post ' || n, 'id' || (n + 10000000), $1, $1, 'published', 1, 1 FROM numbers
                """,
                DateTime.UnixEpoch
            ));
        await store.Database.RunAsync(SessionMode.Write, async session => await session.Dialect.AnalyzeAsync(session, posts.Table));

        // The first change also pays for compiling the code that plans it.
        await SyncAsync("title: String { description: \"Warm\" }  size: String  note: String");
        Console.WriteLine(
            new JsonObject
            {
                ["renameMs"] = await SyncAsync("heading: String { renamedFrom: \"title\" }  size: String  note: String"),
                ["removeMs"] = await SyncAsync("heading: String  size: String", lost: rows),
                ["addMs"] = await SyncAsync("heading: String  size: String  views: Int"),
                ["convertMs"] = await SyncAsync("heading: String  size: Int  views: Int"),
                ["peakMiB"] = Process.GetCurrentProcess().PeakWorkingSet64 >> 20,
            }.ToJsonString()
        );
    }
}
