using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Quoin.Application.Publishing;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Content.Migrations;
using Quoin.Content.Queries;
using Quoin.Content.Transfer;
using Quoin.Schema;
using Quoin.Tests.Support;

namespace Quoin.Tests.Architecture;

/// <summary>No way to an entry's values goes around <see cref="Rights"/>. These call the application itself, past the routes' own doors.</summary>
public sealed class CallerTests
{
    private static readonly Caller Reader = new("reader", "reader", Scopes.ContentRead);
    private static readonly Caller Previewer = new("previewer", "previewer", Scopes.ContentPreview);
    private static readonly Caller Composer = new("composer", "composer", Scopes.Compose);

    [Fact]
    public void Only_the_rights_read_what_a_caller_holds() =>
        Assert.Equal(
            ["Caller.cs", "Rights.cs"],
            Source.Uses.Where(use => use.Name == "Caller.Scopes").Select(use => use.From.File).Order()
        );

    [Fact]
    public void Readers_and_writers_are_made_only_where_there_is_a_caller() =>
        Assert.Equal(
            ["EntryStore.cs", "EntryWriter.cs", "Migrator.cs"],
            Source.Uses.Where(use => use.Name is "EntryReader.new" or "EntryWriter.new").Select(use => use.From.File).Distinct().Order()
        );

    [Fact]
    public void Nothing_outside_the_content_can_name_the_rows_of_entries()
    {
        var rows = new Regex(
            @"^(StoreView|History|Drafts|RowRevisions|EntryRows|EntryTables|SystemTables|PreviewTable|PreviewRows|Lens|Autosave|TableScan|PageScan|Includer|Links)\b|^Collection\.(Table|TableOf|NewRow|SearchTable)$|^Entry\.Read$"
        );

        Assert.Contains(Source.Uses, use => use.From.Project == "Content" && rows.IsMatch(use.Name));
        Source.AssertNone(
            Source.Uses.Where(use => use.From.Project != "Content" && use.To?.Project == "Content" && rows.IsMatch(use.Name))
        );
        Assert.Empty(
            Source.FilesMatching(
                "Quoin.Application",
                "quoin_(entries|revisions|drafts|autosaves|pins|releases|changes|preview_links|links|search)"
            )
        );
    }

    [Theory, BothEngines]
    public async Task Each_way_in_admits_only_callers_with_the_right(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "model A { a: String }");
        var id = (await site.Admin.CreateAsync("A", """{"a":"draft"}""")).Id();
        var (entries, a) = (site.Store.Entries, (await site.Store.SchemaAsync()).Require("A"));
        site.Project.Write("rows.json", """[{"a":"imported"}]""");
        var asDraft = new WriteOptions(IsDraft: true);

        var release = (await site.Admin.SendAsync("POST", "/api/releases", """{"name":"Empty"}""")).Expect(201).Id();
        var (named, later) = (new ReleaseRequest("Named", null), DateTime.UtcNow.AddYears(1));
        ReleaseDesk DeskOf(Caller caller) => site.Backend.ReleasesFor(caller, default);
        Task CountAsync(Caller caller, EntryQuery query) => entries.ReadAsync(caller, reader => reader.CountAsync(a, query));

        async Task GetAsync(Caller caller, EntryQuery query)
        {
            await using var unread = new Utf8JsonWriter(Stream.Null);
            await entries.ReadAsync(caller, reader => reader.GetAsync(a, id, query, unread));
        }

        // A release goes out and is reverted only once, so each caller gets a new one.
        async Task WithReleaseAsync(bool isPublished, Func<string, Task> use)
        {
            var fresh = (await DeskOf(Site.Operator).CreateAsync(named)).Id();
            if (isPublished)
                await DeskOf(Site.Operator).PublishAsync(fresh);
            await use(fresh);
        }

        async Task ImportAsync(Caller caller)
        {
            using var file = new ImportFile(site.Project.PathOf("rows.json"), "rows.json");
            await site.Store.ImporterFor(caller).ImportAsync("A", file, new ImportOptions());
        }

        (string Way, string Admitted, Func<Caller, Task> Enter)[] ways =
        [
            ("count", "reader previewer composer owner writer admin", caller =>
                entries.ReadAsync(caller, reader => reader.CountAsync(a, EntryQuery.All))
            ),
            ("unpublished changes", "writer admin", caller => entries.ReadAsync(caller, reader => reader.FindAsync(a, id, isDraft: true))),
            ("preview", "previewer writer admin", caller => GetAsync(caller, new EntryQuery { Preview = PreviewTable.Everything })),
            ("preview of a release", "previewer writer admin", caller => CountAsync(caller, new EntryQuery { Preview = release })),
            ("changed", "previewer writer admin", caller =>
                CountAsync(caller, new EntryQuery { Where = Json.Of("""{"_changed":true}""") })
            ),
            ("working copy", "writer admin", caller => GetAsync(caller, new EntryQuery { IsIncomplete = true })),
            ("feed", "reader previewer composer owner writer admin", caller => new ChangeLog(site.Store.Database).ReadAsync(caller, 0, 10)),
            ("given revision", "owner writer admin", caller => entries.ReadAsync(caller, reader => reader.History.FindAsync(id, 1))),
            ("later revision", "writer admin", caller => entries.ReadAsync(caller, reader => reader.History.FindAsync(id, 2))),
            ("history", "writer admin", caller => entries.ReadAsync(caller, reader => reader.History.ListAsync(a, id, 10, null))),
            ("deleted", "writer admin", caller => entries.ReadAsync(caller, reader => reader.History.ListDeletedAsync(a, 10, null))),
            ("export", "writer admin", caller => site.Store.ExporterFor(caller).ExportAsync("A", TransferFormat.Json, Stream.Null)),
            ("new draft", "composer owner writer admin", caller =>
                entries.WriteAsync(caller, writer => writer.CreateAsync("A", EntryBody.Sent(new JsonObject()), asDraft))
            ),
            ("create", "writer admin", caller =>
                entries.WriteAsync(caller, writer => writer.CreateAsync("A", EntryBody.Sent(new JsonObject())))
            ),
            ("revise", "owner writer admin", caller =>
                entries.WriteAsync(caller, writer => writer.UpdateAsync("A", id, EntryBody.Sent(new JsonObject()), asDraft))
            ),
            ("revise after others", "writer admin", caller =>
                entries.WriteAsync(caller, writer => writer.UpdateAsync("A", id, EntryBody.Sent(new JsonObject()), asDraft))
            ),
            ("new incomplete draft", "composer owner writer admin", caller =>
                entries.WriteAsync(caller, writer => writer.CreateAsync("A", EntryBody.Sent(new JsonObject(), isIncomplete: true), asDraft))
            ),
            ("incomplete save", "writer admin", caller =>
                entries.WriteAsync(caller, writer =>
                    writer.UpdateAsync("A", id, EntryBody.Sent(new JsonObject(), isIncomplete: true), asDraft)
                )
            ),
            ("autosaved values", "writer admin", caller => entries.WriteAsync(caller, writer => writer.FindAutosavedAsync("A", id))),
            ("update", "writer admin", caller =>
                entries.WriteAsync(caller, writer => writer.UpdateAsync("A", id, EntryBody.Sent(new JsonObject())))
            ),
            ("lock", "owner writer admin", caller => entries.WriteAsync(caller, writer => writer.LockForEditAsync("A", id, isDraft: true))),
            ("restore", "writer admin", caller => entries.WriteAsync(caller, writer => writer.RestoreAsync("A", id, 1, asDraft))),
            ("discard", "writer admin", caller => entries.WriteAsync(caller, writer => writer.DeleteAsync("A", id, asDraft))),
            ("publish", "writer admin", caller => entries.WriteAsync(caller, writer => writer.PublishAsync("A", id))),
            ("unpublish", "writer admin", caller => entries.WriteAsync(caller, writer => writer.UnpublishAsync("A", id))),
            ("pin", "writer admin", caller =>
                entries.WriteAsync(caller, writer => writer.PinAsync(release, "A", id, publishes: true, default, outputs: null))
            ),
            ("pinned writes", "writer admin", caller => entries.WriteAsync(caller, writer => Task.FromResult(writer.PinnedWrites))),
            ("schedule", "writer admin", caller => DeskOf(caller).ScheduleAsync(new WantedEntry("A", id, Publishes: true, null), later)),
            ("releases", "writer admin", caller => DeskOf(caller).ListAsync(null, null, 10, null)),
            ("release", "writer admin", caller => DeskOf(caller).ReadAsync(release)),
            ("new release", "writer admin", caller => DeskOf(caller).CreateAsync(named)),
            ("change a release", "writer admin", caller => DeskOf(caller).UpdateAsync(release, named)),
            ("publish a release", "writer admin", caller => WithReleaseAsync(isPublished: false, DeskOf(caller).PublishAsync)),
            ("revert a release", "writer admin", caller => WithReleaseAsync(isPublished: true, DeskOf(caller).RevertAsync)),
            ("delete a release", "writer admin", caller => WithReleaseAsync(isPublished: false, DeskOf(caller).DeleteAsync)),
            ("import", "writer admin", ImportAsync),
            ("assets", "writer admin", caller => site.Backend.LibraryFor(caller, default).ListAsync(new(), 10, null)),
            ("uses of an asset", "writer admin", caller => entries.ReadAsync(caller, reader => reader.UsesOfAsset("a").ToJsonAsync())),
            ("uses of an entry", "writer admin", caller => entries.ReadAsync(caller, reader => reader.UsesOfAsync(a, id))),
            ("replace an asset", "writer admin", caller => entries.WriteAsync(caller, writer => writer.ReplaceAssetAsync("a", "b"))),
            ("unused assets", "admin", caller => site.Store.AssetScanFor(caller).UnusedAsync()),
            ("deliveries", "admin", caller => site.Store.Outbox.ListAsync(caller, 10, null)),
            ("plan", "admin", caller => site.Store.MigratorFor(caller).PlanAsync(Schemas.To("model A { b: Int }"))),
            ("backup", "admin", caller => site.Store.BackUpAsync(caller, site.Backend.Media.Files, site.Project.PathOf("all.zip"))),
        ];
        Caller[] callers =
        [
            Caller.Nobody,
            Reader,
            Previewer,
            Composer,
            Composer with
            {
                Id = "owner",
                Given = (id, 1),
            },
            new("writer", "writer", Scopes.ContentWrite),
            Caller.Operator("admin"),
        ];

        foreach (var (way, expected, enter) in ways)
        {
            var admitted = new List<string>();
            foreach (var caller in callers)
            {
                if (await Record.ExceptionAsync(() => enter(caller)) is { } refusal)
                    Assert.Equal(Failure.Forbidden, Assert.IsType<QuoinException>(refusal).Failure);
                else
                    admitted.Add(caller.Id);
            }
            Assert.Equal($"{way}: {expected}", $"{way}: {string.Join(' ', admitted)}");
        }
    }

    [Fact]
    public async Task A_change_shows_each_listener_only_what_it_could_read()
    {
        await using var site = await Site.StartAsync(Engine.Sqlite, "model A { a: String }");
        await using var store = await Store.OpenAsync(site.Project.Database, [], DerivedTables.RebuildAllAsync);
        var heard = new List<string>();
        var entries = new EntryStore(
            store,
            new Listeners(
                (_, change) =>
                {
                    heard.Add($"{change.ShowTo(Reader)?["a"]}|{change.ShowTo(Site.Operator)?["a"]}");
                    return ValueTask.CompletedTask;
                }
            )
        );

        await entries.WriteAsync(Site.Operator, async writer =>
        {
            var entry = await writer.CreateAsync("A", EntryBody.Sent(Json.Of("""{"a":"first"}""")));
            await writer.PublishAsync("A", entry.Id);
            return await writer.UpdateAsync("A", entry.Id, EntryBody.Sent(Json.Of("""{"a":"second"}""")), new WriteOptions(IsDraft: true));
        });

        Assert.Equal(["|first", "first|first", "|second"], heard);
    }
}
