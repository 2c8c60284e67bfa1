using Quoin.Tests.Support;

namespace Quoin.Tests.Composing;

public sealed class FunctionTests
{
    [Fact]
    public async Task Functions_run_in_a_lasting_worker_with_the_projects_packages_and_reload_in_dev()
    {
        await using var project = await Sandbox.CreateAsync(
            """
            fn describe(event: Event) => Card
            fn shout(word: String) => String
            model Event @embedded { at: DateTime { required } }
            model Card @embedded { year: Int  file: File  calls: Int }
            model Post { event: Event -> describe as card  tags: String[] -> shout as loud }
            """,
            syncs: false
        );
        project.Write(".env", "MARK=!");
        project.Write("node_modules/upper/index.js", "module.exports = (text) => text.toUpperCase();");
        project.Write(
            "functions/shout.js",
            "import upper from 'upper';\nexport default (word) => { console.log('shouting', word); return upper(word) + process.env.MARK; };"
        );
        project.Write("functions/lib/year.ts", "export const yearOf = (date: Date): number => date.getUTCFullYear();");
        project.Write(
            "functions/describe.ts",
            """
            import type { DescribeFunction } from "../generated/laizy";
            import { yearOf } from "./lib/year";
            let calls = 0;
            export default (async (event, context) => ({ year: yearOf(event.at), file: await context.storeAsset("é", "text/plain"), calls: ++calls })) satisfies DescribeFunction;
            """
        );
        var (dev, api) = await project.DevAsync();

        await api.CreateAsync("Post", """{"event":{"at":"1999-05-05"}}""");
        var card = (await api.CreateAsync("Post", """{"event":{"at":"2024-05-05"}}"""))["card"];
        card.Without("file").Is("""{"$type":"Card","year":2024,"calls":2}""");
        Assert.Equal("é", (await api.SendAsync("GET", card.Text("file"))).Body);
        (await api.CreateAsync("Post", """{"tags":["a","b"]}"""))
            .Fields()
            .Is("""{"event":null,"card":null,"tags":["a","b"],"loud":["A!","B!"]}""");
        await dev.WaitForAsync("shouting b");

        project.Write("functions/shout.js", "export default (word) => `${word}?`;");
        await dev.WaitForAsync("Reloaded the functions");
        (await api.CreateAsync("Post", """{"tags":["a"]}"""))["loud"].Is("""["a?"]""");
    }

    [Fact]
    public async Task A_throw_hang_or_crash_fails_that_one_call()
    {
        await using var site = await Site.StartAsync(
            Engine.Sqlite,
            "fn act(how: String) => Int  model A { how: String -> act as result }",
            new() { ["QUOIN_FUNCTION_TIMEOUT"] = "8" }
        );
        site.Project.Write(
            "functions/act.mjs",
            """
            import { writeFileSync } from "node:fs";
            export default async (how, { signal }) => {
              if (how === "throw") throw new TypeError("no luck");
              if (how === "late") await new Promise(() => setTimeout(() => { throw new Error("from a timer"); }));
              if (how === "exit") process.exit(3);
              if (how === "spin") for (;;);
              if (how === "wait") await new Promise(() => signal.addEventListener("abort", () => writeFileSync("aborted", "")));
              return how === "wrong" ? "seven" : 7;
            };
            """
        );
        (string How, string Detail)[] cases =
        [
            ("throw", @"threw TypeError: no luck\n.*act\.mjs:3:"),
            ("late", "threw Error: from a timer"),
            ("exit", "ended its Node process with exit code 3"),
            ("spin", "did not finish within 8 seconds"),
            ("wait", "did not finish within 8 seconds"),
            ("wrong", "returned a value that is not its declared Int"),
        ];

        var answers = await Task.WhenAll(
            cases.Select(item => site.Admin.SendAsync("POST", "/api/content/A", $$"""{"how":"{{item.How}}"}"""))
        );

        foreach (var (answer, (_, detail)) in answers.Zip(cases))
            Assert.Matches($"^The function act {detail}", answer.Refused(502, "function_failed").Text("detail"));
        await Eventually.TrueAsync(() => File.Exists(site.Project.PathOf("aborted")));
        await site.Admin.CreateAsync("A", """{"how":"well"}""");
        (await site.ExportAsync("A")).Fields().Is("""[{"how":"well","result":7}]""");
    }

    [Fact]
    public async Task A_function_without_a_body_is_refused_before_the_LLM_is_called()
    {
        await using var fake = await FakeLlm.StartAsync();
        await using var site = await Site.StartAsync(
            Engine.Sqlite,
            "fn slugify(text: String) => String  model A @entry { title String? -> slugify as slug }",
            fake.Settings()
        );

        foreach (var (path, body) in ((string, string)[])[("compose", """{"prompt":"p"}"""), ("content", """{"title":"t"}""")])
            Assert.Contains(
                "Create functions/slugify.ts",
                (await site.Admin.SendAsync("POST", $"/api/{path}/A", body)).Refused(422, "function_missing").Text("detail")
            );

        await site.Admin.CreateAsync("A", "{}");
        await site.Admin.CreateAsync("A", """{"title":"t","slug":"given"}""");
        Assert.Empty(fake.Requests);
    }

    [Theory, BothEngines]
    public async Task On_a_write_a_pipe_runs_when_its_source_changed_and_no_new_output_was_given(Engine engine)
    {
        await using var site = await Site.StartAsync(
            engine,
            """
            fn loud(text: String) => String
            model A { note: String  text: String -> loud as out  parts: Part[] }
            model Part @embedded { text: String { required } -> loud as out }
            """
        );
        var calls = new List<string>();
        site.Backend.Tools.Functions.Registered["loud"] = (text, _) =>
        {
            lock (calls)
                calls.Add(text.ToString());
            return Task.FromResult<System.Text.Json.Nodes.JsonNode?>(text.ToString().ToUpperInvariant());
        };
        var id = (await site.Admin.CreateAsync("A", """{"text":"a","parts":[{"text":"p"},{"text":"q"}]}""")).Id();
        (string Patch, string Outputs)[] steps =
        [
            ("""{"note":"n"}""", "A P Q"),
            ("""{"text":"b"}""", "B P Q"),
            ("""{"text":"c","out":"B"}""", "C P Q"),
            ("""{"text":"d","out":"mine"}""", "mine P Q"),
            ("""{"parts":[{"text":"q"},{"text":"r","out":"P"},{"text":"s","out":"own"}]}""", "mine Q R own"),
            ("""{"text":null}""", " Q R own"),
        ];

        foreach (var (patch, outputs) in steps)
        {
            var entry = await site.Admin.UpdateAsync("A", id, patch);
            Assert.Equal(
                (patch, outputs),
                (patch, string.Join(' ', entry.Items("parts").Prepend(entry).Select(owner => owner.Text("out"))))
            );
        }
        (await site.Admin.SendAsync("POST", "/api/content/A", """{"text":"unpaid","note":1}""")).Expect(422);
        Assert.Equal(["a", "b", "c", "p", "q", "r"], calls.Order());
    }

    [Fact]
    public async Task Import_runs_pipes_only_when_asked()
    {
        await using var project = await Sandbox.CreateAsync(
            "fn size(text: String) => Int  model A { text: String { required } -> size as length }"
        );
        project.Write("functions/size.mjs", "export default (text) => text.length;");
        project.Write("rows.csv", "text,length\nabc,\nde,9\n");

        (await project.RunAsync("import", "A", "rows.csv")).Succeeded();
        (await project.RunAsync("import", "A", "rows.csv", "--pipes")).Succeeded();

        (await project.RunAsync("export", "A")).Json.Pluck("length").Is("[null,9,3,9]");
    }
}
