using System.Collections.Immutable;
using System.Text.Json.Nodes;
using Quoin.Content.Callers;

namespace Quoin.Tests.StoreModel.Reference;

/// <param name="Body">In the form that <see cref="Answers.Comparable"/> gives. Null for a refusal.</param>
internal sealed record Read(Scopes Caller, string Path, int Status, JsonNode? Body);

/// <summary>What one caller reads from the reference.</summary>
/// <param name="preview">What its reads ask for, if anything.</param>
internal sealed class ReferenceReads(ReferenceStore store, Scopes caller, Preview? preview = null)
{
    private readonly IReadOnlyList<Entry> entries = preview?.Entries ?? store.Entries;

    /// <param name="singly">The entries to read one by one too.</param>
    public IEnumerable<Read> All(IReadOnlyList<Entry> singly)
    {
        var collections = store.Shape.Collections;
        var previewed = store.Previews().SelectMany(shown => new ReferenceReads(store, caller, shown).Previewed(shown, singly));
        return
        [
            .. collections.SelectMany(Lists),
            .. collections.SelectMany(ForWriters),
            .. singly.SelectMany(Of),
            .. previewed,
            .. store.Releases.Select(Of),
            .. TextFile.All.Select(Of),
        ];
    }

    /// <summary>All that the caller can read of the entry as it is now, or null if nothing.</summary>
    public JsonArray? AllOf(Entry entry)
    {
        JsonNode?[] views =
        [
            Sees(entry) ? Plain(entry) : null,
            Sees(entry) && caller.Allows(Scopes.ContentWrite) ? WithChanges(entry) : null,
            entry.IsLive && caller.Allows(Scopes.ContentPreview) ? Working(entry) : null,
        ];
        return views.Any(view => view is not null) ? new JsonArray(views) : null;
    }

    private IEnumerable<Read> Previewed(Preview shown, IReadOnlyList<Entry> singly)
    {
        foreach (var collection in store.Shape.Collections.Where(collection => shown.Concerns(collection.Key)))
        {
            foreach (var read in Lists(collection))
                yield return read;

            var changed = Visible(collection).Where(entry => shown.Changed.ContainsKey(entry.Id));
            var path = $$"""/api/content/{{collection.Name}}?where={"_changed":true}""";
            yield return Get(Scopes.ContentRead, path, ById(changed, entry => shown.Changed[entry.Id].DeepClone()));
        }

        // The manual leaves archived entries out of lists, and says nothing of one that is asked for by its id.
        foreach (var entry in singly.Select(entry => Find(entry.Id)!).Where(entry => entry.Status != Entry.Archived))
            yield return Get(Scopes.ContentRead, PathOf(entry), Sees(entry) ? Plain(entry) : null);
    }

    private IEnumerable<Read> Lists(Collection collection)
    {
        var path = $"/api/content/{collection.Name}";
        var visible = Visible(collection);

        yield return Get(Scopes.ContentRead, path, Page(visible.Select(Plain)));
        yield return Get(Scopes.ContentRead, $"{path}/count", new JsonObject { ["count"] = visible.Count });
        if (string.Join(',', collection.Fields.SelectMany(IncludePaths)) is { Length: > 0 } paths)
            yield return Get(Scopes.ContentRead, $"{path}?include={paths}", Page(visible.Select(Included)));

        if (collection.Fields.Find(field => field is { Kind: Kind.String, IsBoxed: false }) is { } text)
        {
            string TextOf(Entry entry) => $"{entry.Values[text.Id]}";
            var later = visible.Where(entry => string.CompareOrdinal(TextOf(entry), "7") > 0).OrderBy(TextOf, StringComparer.Ordinal);
            yield return Get(
                Scopes.ContentRead,
                $$$"""{{{path}}}?total=true&orderBy={{{text.Name}}}&where={"{{{text.Name}}}":{"gt":"7"}}""",
                Counted(later)
            );
        }

        if (KnowsRevisions)
            yield return Get(
                Scopes.ContentRead,
                $"{path}?total=true&where={ReferringToEdited(collection)}",
                Counted(visible.Where(RefersToEdited))
            );

        foreach (var read in store.Shape.InversesOf(collection).SelectMany(inverse => Of(inverse, path, visible)))
            yield return read;
        if (collection.Find("headline") is { } headline)
        {
            var sorted = visible.OrderBy(entry => NaturalKey($"{entry.Values[headline.Id]}"), StringComparer.Ordinal);
            yield return Get(Scopes.ContentRead, $"{path}?orderBy={headline.Name}&collation=natural", Page(sorted.Select(Plain)));
        }
        if (collection.Rules.Contains(Rule.Singleton))
            yield return Get(Scopes.ContentRead, $"/api/singletons/{collection.Name}", visible.Select(Plain).SingleOrDefault());
    }

    private IEnumerable<Read> ForWriters(Collection collection)
    {
        var path = $"/api/content/{collection.Name}";
        var visible = Visible(collection);
        var deleted = entries.Where(entry => entry.Model == collection.Key && !entry.IsLive);

        var drafts = Page(visible.Select(WithChanges));
        drafts["unpublished"] = ById(visible.Where(entry => store.HasUnpublishedChanges(entry) is not null), IsUnpublished);
        yield return Get(Scopes.ContentWrite, $"{path}?draft=true", drafts);
        yield return Get(Scopes.ContentWrite, $"{path}/deleted", ById(deleted, entry => Shown(entry, entry.History[^1])));
        yield return Get(Scopes.ContentWrite, $"{path}/export?format=json", new JsonArray([.. visible.Select(Exported)]));
    }

    private Read Of(Release release) =>
        Get(
            Scopes.ContentWrite,
            $"/api/releases/{release.Id}",
            new JsonObject
            {
                ["state"] = release.State,
                ["entries"] = new JsonArray([
                    .. release.Pins.Select(pin => (JsonNode)$"{(pin.Publishes ? "publish" : "unpublish")} {pin.Id}"),
                ]),
                ["wouldFail"] = release.IsWaiting ? store.WouldFail(release) : false,
            }
        );

    private Read Of(TextFile file)
    {
        var uses = store
            .UsesOf(file)
            .Select(use =>
                KeyValuePair.Create($"{store.Shape[use.Entry.Model].Name} {use.Entry.Id} {use.Field.Name}", (JsonNode?)use.Place)
            )
            .ToList();
        var count = uses.Exists(use => Unspecified.Is(use.Value)) ? Unspecified.Value : uses.Count;
        var shown = new JsonObject { ["usedBy"] = new JsonObject(uses), ["uses"] = count };
        return Get(Scopes.ContentWrite, $"/api/assets/{file.Name}", store.Library.Contains(file) ? shown : null);
    }

    private IEnumerable<Read> Of(Entry entry)
    {
        var path = PathOf(entry);
        yield return Get(Scopes.ContentWrite, $"{path}?incomplete=true", entry.IsLive ? WithProblems(entry) : null);
        yield return Get(Scopes.ContentRead, path, Sees(entry) ? Plain(entry) : null);
        yield return Get(Scopes.ContentWrite, $"{path}?draft=true", Sees(entry) ? WithChanges(entry) : null);
        yield return Get(
            Scopes.ContentWrite,
            $"{path}/revisions?limit=1000",
            Page(entry.History.Reverse().Where(old => !old.IsReplaced).Select(old => Shown(entry, old)))
        );
    }

    private IEnumerable<Read> Of(Inverse inverse, string path, List<Entry> owners)
    {
        var through = store.Shape[inverse.Source].Find(inverse.Through)!;
        IEnumerable<Entry> Referrers(Entry owner) =>
            entries.Where(entry =>
                entry.Model == inverse.Source
                && Sees(entry)
                && through.References(entry.Values[through.Id]).Any(link => link.Id == owner.Id)
            );
        JsonObject WithReferrers(Entry owner)
        {
            var shown = Plain(owner);
            shown[inverse.Name] = new JsonArray([.. Referrers(owner).Select(Plain)]);
            return shown;
        }

        yield return Get(Scopes.ContentRead, $"{path}?include={inverse.Name}", Page(owners.Select(WithReferrers)));
        if (KnowsRevisions)
            yield return Get(
                Scopes.ContentRead,
                $$$"""{{{path}}}?total=true&where={"{{{inverse.Name}}}._rev":{"gt":1}}""",
                Counted(owners.Where(owner => Referrers(owner).Any(entry => entry.Rev > 1)))
            );
    }

    /// <summary>The texts here are all digits or all letters.</summary>
    private static string NaturalKey(string text) => text is [>= '0' and <= '9', ..] ? text.PadLeft(9, '0') : text.ToLowerInvariant();

    /// <summary>The manual does not say which _rev and _status an entry has in the preview of its release.</summary>
    private bool KnowsRevisions => preview?.IsOfRelease != true;

    private Read Get(Scopes needed, string path, JsonNode? body)
    {
        if (preview is not null)
            (needed, path) = (Scopes.ContentPreview, $"{path}{(path.Contains('?') ? '&' : '?')}preview={preview.Argument}");
        return caller.Allows(needed) ? new Read(caller, path, body is null ? 404 : 200, body) : new Read(caller, path, 403, null);
    }

    private bool Sees(Entry entry) =>
        entry is { IsLive: true, IsBegun: false }
        && (
            entry.IsPublished
            || (preview is null ? caller.Allows(Scopes.ContentWrite) : !preview.IsOfRelease && entry.Status != Entry.Archived)
        );

    private List<Entry> Visible(Collection collection) => [.. entries.Where(entry => entry.Model == collection.Key && Sees(entry))];

    private Entry? Find(string id) => entries.FirstOrDefault(entry => entry.Id == id);

    private string PathOf(Entry entry) => $"/api/content/{store.Shape[entry.Model].Name}/{entry.Id}";

    private JsonObject Plain(Entry entry) => Flat(entry, entry.Status, entry.Rev, field => field.Reads(entry.Values[field.Id]));

    private JsonObject Working(Entry entry) => Flat(entry, entry.Status, entry.LatestRev, field => field.Reads(entry.Working[field.Id]));

    private JsonObject WithProblems(Entry entry)
    {
        var shown = Working(entry);
        shown["_problems"] = new JsonArray([.. store.ProblemsOf(entry).Order(StringComparer.Ordinal).Select(text => (JsonNode)text)]);
        return shown;
    }

    private JsonObject WithChanges(Entry entry) =>
        Flat(entry, entry.Status, entry.LatestValidRev, field => field.Reads(entry.WithChanges[field.Id]));

    private JsonObject Exported(Entry entry) => Flat(entry, entry.Status, entry.Rev, field => entry.Values[field.Id]?.DeepClone());

    private JsonObject Included(Entry entry) =>
        Flat(entry, entry.Status, entry.Rev, field => field.Reads(field.Replacing(entry.Values[field.Id], (_, id) => Expanded(id))));

    private static string ReferringToEdited(Collection collection) =>
        $$"""{"OR":[{{string.Join(',', collection.Fields.SelectMany(IncludePaths).Select(path => $$$"""{"{{{path}}}._rev":{"gt":1}}"""))}}]}""";

    private bool RefersToEdited(Entry entry) =>
        Fields(entry)
            .SelectMany(field => field.References(entry.Values[field.Id]))
            .Any(link => Find(link.Id) is { Rev: > 1 } target && Sees(target));

    private JsonObject Counted(IEnumerable<Entry> entries)
    {
        var page = Page(entries.Select(Plain));
        page["total"] = entries.Count();
        return page;
    }

    private JsonObject? Expanded(string id) => Find(id) is { } target && Sees(target) ? Plain(target) : null;

    /// <summary>The manual does not say whether incomplete values count here, where they are not shown.</summary>
    private JsonNode IsUnpublished(Entry entry) => store.HasUnpublishedChanges(entry.Settled) ?? Unspecified.Value;

    private JsonObject Shown(Entry entry, Revision revision)
    {
        var shown = new JsonObject
        {
            ["rev"] = revision.Rev,
            ["action"] = revision.Action,
            ["entry"] = Flat(entry, revision.Status, revision.Rev, field => field.Reads(revision.Values[field.Id])),
        };
        if (revision.Written.Except(Fields(entry).Select(field => field.Id)).Any())
            shown["retired"] = true;
        else if (store.HasSynced)
            shown["retired"] = Unspecified.Value;
        return shown;
    }

    private JsonObject Flat(Entry entry, string status, int rev, Func<Field, JsonNode?> valueOf) =>
        new(Fields(entry).Select(field => KeyValuePair.Create(field.Name, field.Spelt(valueOf(field)))))
        {
            ["id"] = entry.Id,
            ["_status"] = IsPinned(entry) ? Unspecified.Value : status,
            ["_rev"] = IsPinned(entry) ? Unspecified.Value : rev,
        };

    private bool IsPinned(Entry entry) => !KnowsRevisions && preview!.Changed.ContainsKey(entry.Id);

    private ImmutableList<Field> Fields(Entry entry) => store.Shape[entry.Model].Fields;

    private static IEnumerable<string> IncludePaths(Field field) =>
        field.Kind switch
        {
            Kind.Reference => [field.Name],
            Kind.Link => Shape.LinkFields.SelectMany(IncludePaths).Select(path => $"{field.Name}.{path}"),
            _ => [],
        };

    private static JsonObject Page(IEnumerable<JsonNode> items) => new() { ["items"] = new JsonArray([.. items]) };

    private static JsonObject ById(IEnumerable<Entry> entries, Func<Entry, JsonNode?> valueOf) =>
        new(entries.Select(entry => KeyValuePair.Create(entry.Id, valueOf(entry))));
}
