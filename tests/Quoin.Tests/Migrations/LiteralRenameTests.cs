using Quoin.Content.Conversion;
using Quoin.Tests.Support;

namespace Quoin.Tests.Migrations;

public sealed class LiteralRenameTests
{
    private static string Schema(string members) =>
        $"model A {{ kind: Kind  parts: Part[] }} model Part @embedded {{ kinds: Kind[] }} union Kind = {members}";

    private static string Body(string kind) => $$"""{"kind":"{{kind}}","parts":[{"$type":"Part","kinds":["{{kind}}","c"]}]}""";

    private static async Task HoldsAsync(Site site, params string[] kinds) =>
        (await site.Admin.ListAsync("A"))["items"].Fields().Is($"[{string.Join(',', kinds.Select(Body))}]");

    [Theory, BothEngines]
    public async Task Rows_drafts_and_history_follow_a_rename_and_its_undo(Engine engine)
    {
        const string Renamed = "\"a\" | \"paid in full\" @renamedFrom(\"b\") | \"c\"";
        await using var site = await Site.StartAsync(engine, Schema("\"a\" | \"b\" | \"c\""));
        await site.Admin.CreateAsync("A", Body("b"));
        var one = $"/api/content/A/{(await site.Admin.CreateAsync("A", Body("a"))).Id()}";
        (await site.Admin.SendAsync("POST", $"{one}/publish")).Expect(200);
        (await site.Admin.SendAsync("PATCH", $"{one}?draft=true", Body("b"))).Expect(200);
        Assert.EndsWith(
            "write: \"d\" @renamedFrom(\"b\")",
            (await site.PlanAsync(Schema("\"a\" | \"d\" | \"c\""))).Operations[0].Description
        );

        Assert.Equal(
            [
                "rename_literal Safe 1 Rename \"b\" to \"paid in full\" in kind",
                "rename_literal Safe 1 Rename \"b\" to \"paid in full\" in kinds",
            ],
            (await site.SyncAsync(Schema(Renamed))).Operations.Select(step =>
                $"{step.Operation} {step.Impact} {step.Affected} {step.Description}"
            )
        );
        await HoldsAsync(site, "paid in full", "a");
        (await site.Admin.GetAsync($"{one}?draft=true")).Fields().Is(Body("paid in full"));
        Assert.True((await site.PlanAsync(Schema(Renamed))).IsEmpty);

        (await site.Admin.SendAsync("POST", $"{one}/publish")).Expect(200);
        await site.Admin.CreateAsync("A", Body("paid in full"));
        Assert.Equal(Impact.Safe, (await site.UndoAsync()).Impact);
        await HoldsAsync(site, "b", "b", "b");
        (await site.Admin.GetAsync($"{one}/revisions"))
            .Items()
            .ToArray(revision => revision!["entry"]!["kind"])
            .Is("""["b","b","a","a"]""");
    }

    [Theory, BothEngines]
    public async Task Literals_can_swap_and_merge_and_a_marker_works_once(Engine engine)
    {
        const string Swapped = "\"a\" @renamedFrom(\"b\") | \"b\" @renamedFrom(\"a\") | \"c\"";
        await using var site = await Site.StartAsync(engine, Schema("\"a\" | \"b\" | \"c\""));
        await site.Admin.CreateAsync("A", Body("a"));
        await site.Admin.CreateAsync("A", Body("b"));

        await site.SyncAsync(Schema(Swapped));
        await site.SyncAsync(Schema(Swapped + " | \"d\""));
        await HoldsAsync(site, "b", "a");
        await site.UndoAsync();
        await site.UndoAsync();
        await HoldsAsync(site, "a", "b");

        var merged = Schema("\"a\" @renamedFrom(\"b\") | \"c\"");
        Assert.Equal(
            "not_unique",
            Assert.Single((await site.PlanAsync(merged.Replace("kind: Kind", "kind: Kind { unique }"))).Blocked).Code
        );
        await site.SyncAsync(merged);
        await site.Admin.CreateAsync("A", Body("a"));
        await HoldsAsync(site, "a", "a", "a");
        await site.UndoAsync();
        await HoldsAsync(site, "a", "b", "a");
    }
}
