using Quoin.Content.Conversion;
using Quoin.Content.Migrations.Planning;
using Quoin.Content.Storage;
using Quoin.Tests.Support;

namespace Quoin.Tests.Migrations;

public sealed class PlanTests
{
    private const string Shared = """
        union Tone = "a" | "b" | "c"
        union Short = "a" | "b"
        model Other { x: Int }
        model Part @embedded { x: Int }
        """;

    /// <summary>The field before and after, its values before, the plan ("operation impact affected lost"), and its values after or what blocks it.</summary>
    private const string Cases = """
        | v: String | null null | add_field safe 0 0 | null null
        | v: Int { default: 7 } | null null | add_field safe 2 0 | 7 7
        | v: String { required } | null | add_field warning 1 0 | ""
        | v: Float { required } | null | add_field warning 1 0 | 0
        | v: Boolean { required } | null | add_field warning 1 0 | false
        | v: DateTime { required } | null | add_field warning 1 0 | null
        | v: Int[] { required } | null | add_field warning 1 0 | []
        | v: Part { required } | null null | add_field blocked 2 0 | no_fill_value 2
        | v: Other { required } |  | add_field warning 0 0 |
        | v: String { required, unique } | null null | add_field blocked 2 0 | not_unique 2
        | v: String { unique, default: "x" } | null | add_field safe 1 0 | "x"
        | v: Int { required, min: 1 } | null | add_field blocked 1 0 | too_small 1
        v: Int | v: Int { required } | 5 null | make_required warning 1 0 | 5 0
        v: Int | v: Int { required, default: 3 } | 5 null | make_required warning 1 0, change_default safe 0 0 | 5 3
        v: Other | v: Other { required } | null | make_required blocked 1 0 | no_fill_value 1
        v: String { required } | v: String { unique } | "" "" | make_optional safe 0 0, tighten_constraint warning 0 0 | null null
        v: Int { default: 1 } | v: Int { default: 2, index, description: "d" } | null | add_index safe 0 0, change_default safe 0 0, change_details safe 0 0 | 1
        v: String { maxLength: 2, unique } | v: String { maxLength: 3 } | "ab" | loosen_constraint safe 0 0, loosen_constraint safe 0 0 | "ab"
        v: String | v: String { maxLength: 2, minLength: 2 } | "🍵🍵" null | tighten_constraint warning 0 0, tighten_constraint warning 0 0 | "🍵🍵" null
        v: String | v: String { pattern: "^a" } | "ab" "ba" "c" | tighten_constraint blocked 0 0 | pattern_mismatch 2
        v: String | v: String { unique } | "a" "A" "a" null null | tighten_constraint blocked 0 0 | not_unique 2
        v: Int[] | v: Int[] { max: 5 } | [1,9] [2] | tighten_constraint blocked 0 0 | too_large 1
        v: String | v: Int | "42" "007" "4.5" "x" null | change_type warning 4 2 | 42 7 null null null
        v: String { required } | v: Int { required } | "1" "x" "" | change_type warning 3 1 | 1 0 0
        v: String { unique } | v: Int { unique } | "1" "01" | change_type blocked 2 0 | not_unique 2
        v: String | v: Float | "1e3" "1,5" "12345678901234567891" | change_type warning 3 2 | 1000 null 12345678901234567000
        v: String | v: Boolean | "TRUE" "0" "maybe" | change_type warning 3 1 | true false null
        v: String | v: DateTime? | "2024-01-15" "15/01/2024" | change_type warning 2 1 | "2024-01-15T00:00:00.000Z" null
        v: String | v: Tone | "a" "z" | change_type warning 2 1 | "a" null
        v: String | v: Other | "nobody" | change_type warning 1 1 | null
        v: String | v: Markdown | "a" | change_type warning 1 0 | "a"
        v: Float | v: Int | 2.9 -2.9 3 1e300 | change_type warning 4 3 | 2 -2 3 null
        v: Int | v: Float | 3 | change_type warning 1 0 | 3
        v: Float | v: String { maxLength: 3 } | 1.5 10.25 | change_type blocked 2 0, tighten_constraint blocked 0 0 | too_long 1
        v: Int | v: String | -3 null | change_type warning 1 0 | "-3" null
        v: Boolean | v: Boolean[] | true null | change_type warning 1 0 | [true] null
        v: String[] | v: Int[] | ["1","x","3"] | change_type warning 1 1 | [1,3]
        v: Int[] | v: Int | [1] [1,2] [] | change_type destructive 3 1 | 1 null null
        v: Boolean | v: String | true | change_type destructive 1 0 | "true"
        v: Int | v: Boolean | 1 2 | change_type destructive 2 1 | true null
        v: DateTime? | v: Int | "2024-01-15" | change_type destructive 1 1 | null
        v: Json | v: Part | {"x":1} {"y":1} | change_type destructive 2 1 | {"$type":"Part","x":1} null
        v: Part | v: Json | {"x":1} | change_type destructive 1 0 | {"$type":"Part","x":1}
        v: Short | v: Tone | "a" | add_union_member safe 0 0 | "a"
        v: Tone | v: Short | "a" | remove_union_member warning 0 0 | "a"
        v: Tone[] | v: Short[] | ["c","a","c"] ["b"] | remove_union_member destructive 1 2 | ["a"] ["b"]
        v: Tone { required } | v: Short { required } | "c" | remove_union_member blocked 1 1 | no_fill_value 1
        v: Int | | 1 0 null | remove_field destructive 2 2 | null null null
        """;

    internal static string Summary(Plan plan) =>
        string.Join(
            ", ",
            plan.Operations.Select(step => $"{step.Operation} {step.Impact.ToString().ToLowerInvariant()} {step.Affected} {step.Lost}")
        );

    [Theory, BothEngines]
    public async Task Each_kind_of_change_has_its_impact_its_counts_and_its_result(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Shared);

        foreach (var (i, line) in Cases.Split('\n').Index())
        {
            var cells = line.Split('|', StringSplitOptions.TrimEntries);
            string SchemaWith(string field) => $"{Shared} model M{i} {{ {field} }}";
            await site.SyncAsync(SchemaWith(cells[0]));
            foreach (var value in cells[2].Split(' ', StringSplitOptions.RemoveEmptyEntries))
                await site.Admin.CreateAsync($"M{i}", value == "null" ? "{}" : $$"""{"v":{{value}}}""");
            var before = await site.ExportAsync($"M{i}");

            var plan = await site.SyncAsync(SchemaWith(cells[1]));

            Assert.Equal($"{line} => {cells[3]}", $"{line} => {Summary(plan)}");
            if (plan.Impact == Impact.Blocked)
            {
                Assert.Equal(
                    $"{line} => {cells[4]} False",
                    $"{line} => {plan.Blocked.Single().Code} {plan.Blocked[0].Affected} {plan.Applied}"
                );
                Assert.Equal(
                    plan.Blocked[0].Affected,
                    plan.Blocked[0].Examples.Select(example => example.Id).Intersect(before.Items().Select(entry => entry.Id())).Count()
                );
            }
            else
            {
                (await site.ExportAsync($"M{i}"))
                    .Pluck("v")
                    .Is($"[{cells[4].Replace(' ', ',')}]".Replace("12345678901234567000", "1.2345678901234567E+19"));
                Assert.True((await site.PlanAsync(SchemaWith(cells[1]))).IsEmpty, line);
                Assert.True((await site.UndoAsync()).Applied, line);
            }
            (await site.ExportAsync($"M{i}")).Is(before);
        }
    }

    [Theory, BothEngines]
    public async Task The_same_rules_reach_inside_nested_models_lists_and_unions(Engine engine)
    {
        await using var site = await Site.StartAsync(
            engine,
            """
            model Deck @entry { slides Slide[] }
            union Slide = Text | Chart
            model Text { words String  size String?  old String?  inner Text? }
            model Chart { values Number[] }
            """
        );
        var deck = await site.Admin.CreateAsync(
            "Deck",
            """{"slides":[{"words":"a","size":"3","old":"o","inner":{"words":"b","size":"big"}},{"values":[1]}]}"""
        );

        var plan = await site.SyncAsync(
            """
            model Deck @entry { slides Slide[] }
            union Slide = Prose
            model Prose @renamedFrom("Text") { text String @renamedFrom("words")  size Int?  inner Prose?  shown Boolean }
            """
        );

        plan.ToJson()
            .Items("operations")
            .ToArray(step => step.Without("description"))
            .Is(
                $$"""
                [{"operation":"remove_union_member","model":"Deck","field":"slides","impact":"destructive","affected":1,"lost":1,"examples":[{"id":"{{deck.Id()}}","value":"{\"$type\":\"Chart\",\"values\":[1]}"}]},
                 {"operation":"rename_model","model":"Prose","field":null,"impact":"safe","affected":0,"lost":0,"examples":[]},
                 {"operation":"rename_field","model":"Prose","field":"text","impact":"safe","affected":0,"lost":0,"examples":[]},
                 {"operation":"change_type","model":"Prose","field":"size","impact":"warning","affected":1,"lost":1,"examples":[{"id":"{{deck.Id()}}","value":"\"big\""}]},
                 {"operation":"add_field","model":"Prose","field":"shown","impact":"warning","affected":1,"lost":0,"examples":[]},
                 {"operation":"remove_field","model":"Prose","field":"old","impact":"destructive","affected":1,"lost":1,"examples":[{"id":"{{deck.Id()}}","value":"\"o\""}]},
                 {"operation":"remove_model","model":"Chart","field":null,"impact":"safe","affected":0,"lost":0,"examples":[]}]
                """
            );
        (await site.Admin.GetAsync($"/api/content/Deck/{deck.Id()}"))["slides"]
            .Is("""[{"$type":"Prose","text":"a","size":3,"inner":{"$type":"Prose","text":"b","shown":false},"shown":false}]""");
    }

    [Theory, BothEngines]
    public async Task Renames_and_swaps_touch_no_row_and_their_markers_are_harmless_afterwards(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "model A { x: String  y: Int }");
        await site.Admin.CreateAsync("A", """{"x":"text","y":1}""");
        const string Swapped = """model B @renamedFrom("A") { y: String { renamedFrom: "x" }  x: Int { renamedFrom: "y" } }""";

        var statements = await site.StatementsOfAsync(async () =>
            Assert.Equal("rename_model safe 0 0, rename_field safe 0 0, rename_field safe 0 0", Summary(await site.SyncAsync(Swapped)))
        );

        Assert.All(statements, statement => Assert.StartsWith("CREATE VIEW", statement.Sql));
        Assert.True((await site.PlanAsync(Swapped)).IsEmpty);
        Assert.True((await site.PlanAsync("model B { y: String  x: Int }")).IsEmpty);
        await site.SyncAsync("model B { y: String  x: Int } model A { z: Int }");
        Assert.True((await site.PlanAsync(Swapped + " model A { z: Int }")).IsEmpty);
        (await site.ExportAsync("B")).Fields().Is("""[{"y":"text","x":1}]""");
        Assert.Equal(["text"], await site.SqlAsync("SELECT y FROM \"B\""));
        Assert.Equal(
            "ambiguous_rename",
            (await site.PlanAsync("""model B { y: String  x: Int } model A { p: Int { renamedFrom: "z" }  q: Int { renamedFrom: "z" } }"""))
                .Blocked.Single()
                .Code
        );
    }

    [Theory, BothEngines]
    public async Task A_removal_beside_an_addition_shows_the_line_that_would_make_it_a_rename(Engine engine)
    {
        await using var site = await Site.StartAsync(
            engine,
            "model Post { title: String } model Tag { name: String }\n---\nmodel Deck @entry { name String? }"
        );

        var plan = await site.PlanAsync(
            "model Post { count: Int  headline: String } model Label { name: String }\n---\nmodel Deck @entry { label String? }"
        );

        Assert.Equal(
            [
                "Remove title. This looks like a rename to headline. To keep the data, write: headline: String { renamedFrom: \"title\" }",
                "Remove name. This looks like a rename to label. To keep the data, write: label String? @renamedFrom(\"name\")",
                "Remove the collection Tag. This looks like a rename to Label. To keep the data, write: model Label @renamedFrom(\"Tag\")",
            ],
            plan.Operations.Where(step => step.Impact == Impact.Destructive).Select(step => step.Description)
        );
    }

    [Fact]
    public async Task A_misspelt_marker_is_named_beside_the_removal_that_it_fails_to_prevent()
    {
        await using var site = await Site.StartAsync(Engine.Sqlite, "model Post { title: String } model Tag { name: String }");

        var plan = await site.PlanAsync(
            """model Post { lead: String  headline: String { renamedFrom: "titel" } } model Label @renamedFrom("Tags") { text: String }"""
        );

        Assert.Collection(
            plan.Operations.Where(step => step.Impact == Impact.Destructive),
            field => Assert.Contains("a rename to headline, whose renamedFrom says \"titel\".", field.Description),
            model => Assert.Contains("a rename to Label, whose renamedFrom says \"Tags\".", model.Description)
        );
    }

    [Theory, BothEngines]
    public async Task No_name_fails_a_sync_and_views_show_the_rows(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "");
        var tail = new string('é', 70);
        await site.Store.Database.RunAsync(SessionMode.Write, async session =>
            await session.ExecuteAsync("CREATE VIEW \"Taken\" AS SELECT 'mine' AS owner")
        );

        var plan = await site.SyncAsync(
            $"model Select {{ from: String  a{tail}1: Int  a{tail}2: Int }} model L{tail}1 {{ }} model L{tail}2 {{ }} model Taken {{ }}"
        );
        await site.Admin.CreateAsync("Select", """{"from":"here"}""");

        Assert.Equal(["There is no SQL view Taken, because the database does not allow that name or uses it already."], plan.Notes);
        Assert.Equal(["here draft"], await site.SqlAsync("SELECT \"from\" || ' ' || _status FROM \"Select\""));
        await site.SyncAsync("model Other { }");
        Assert.Equal(["mine"], await site.SqlAsync("SELECT owner FROM \"Taken\""));
    }

    [Theory, BothEngines]
    public async Task A_plan_names_the_unpublished_changes_that_would_suffer(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "model A { a: String  b: Int }");
        var entry = await site.Admin.CreateAsync("A", """{"a":"12","_status":"published"}""");
        await site.Admin.UpdateAsync("A", $"{entry.Id()}?draft=true", """{"a":"long draft","b":7}""");

        async Task<string?> SufferingAsync(string fields) =>
            (await site.PlanAsync($"model A {{ {fields} }}"))
                .Operations.SingleOrDefault(step => step.Operation == "unpublished_changes")
                ?.Examples.Single()
                .Value;

        Assert.Equal("\"long draft\"", await SufferingAsync("a: Int  b: Int"));
        Assert.Equal("\"long draft\"", await SufferingAsync("a: String { maxLength: 2 }  b: Int"));
        Assert.Equal("7", await SufferingAsync("a: String"));
        Assert.Null(await SufferingAsync("a: String { maxLength: 20 }  b: String"));
    }
}
