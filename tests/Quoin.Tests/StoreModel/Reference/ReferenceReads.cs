using System.Collections.Immutable;
using System.Text.Json.Nodes;
using Quoin.Content.Callers;

namespace Quoin.Tests.StoreModel.Reference;

/// <param name="Body">In the form that <see cref="Answers.Comparable"/> gives. Null for a refusal.</param>
internal sealed record Read(Scopes Caller, string Path, int Status, JsonNode? Body);

/// <summary>What one caller reads from the reference.</summary>
internal sealed class ReferenceReads(ReferenceStore store, Scopes caller)
{
    public IEnumerable<Read> Of(Collection collection)
    {
        var path = $"/api/content/{collection.Name}";
        var visible = store.Entries.Where(entry => entry.Model == collection.Key && Sees(entry)).ToList();
        var deleted = store.Entries.Where(entry => entry.Model == collection.Key && !entry.IsLive);

        yield return Get(Scopes.ContentRead, path, Page(visible.Select(Plain)));
        yield return Get(Scopes.ContentRead, $"{path}/count", new JsonObject { ["count"] = visible.Count });
        if (string.Join(',', collection.Fields.SelectMany(IncludePaths)) is { Length: > 0 } paths)
            yield return Get(Scopes.ContentRead, $"{path}?include={paths}", Page(visible.Select(Included)));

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

        var drafts = Page(visible.Select(WithChanges));
        drafts["unpublished"] = ById(visible.Where(entry => entry.Changes is not null), IsUnpublished);
        yield return Get(Scopes.ContentWrite, $"{path}?draft=true", drafts);
        yield return Get(Scopes.ContentWrite, $"{path}/deleted", ById(deleted, entry => Shown(entry, entry.History[^1])));
        yield return Get(Scopes.ContentWrite, $"{path}/export?format=json", new JsonArray([.. visible.Select(Exported)]));
    }

    public IEnumerable<Read> Of(Entry entry)
    {
        var path = $"/api/content/{store.Shape[entry.Model].Name}/{entry.Id}";
        yield return Get(Scopes.ContentRead, path, Sees(entry) ? Plain(entry) : null);
        yield return Get(Scopes.ContentWrite, $"{path}?draft=true", Sees(entry) ? WithChanges(entry) : null);
        yield return Get(
            Scopes.ContentWrite,
            $"{path}/revisions?limit=1000",
            Page(entry.History.Reverse().Select(old => Shown(entry, old)))
        );
    }

    private IEnumerable<Read> Of(Inverse inverse, string path, List<Entry> owners)
    {
        var through = store.Shape[inverse.Source].Find(inverse.Through)!;
        IEnumerable<Entry> Referrers(Entry owner) =>
            store.Entries.Where(entry =>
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
        yield return Get(
            Scopes.ContentRead,
            $$$"""{{{path}}}?total=true&where={"{{{inverse.Name}}}._rev":{"gt":1}}""",
            Counted(owners.Where(owner => Referrers(owner).Any(entry => entry.Rev > 1)))
        );
    }

    /// <summary>The texts here are all digits or all letters.</summary>
    private static string NaturalKey(string text) => text is [>= '0' and <= '9', ..] ? text.PadLeft(9, '0') : text.ToLowerInvariant();

    private Read Get(Scopes needed, string path, JsonNode? body) =>
        caller.Allows(needed) ? new Read(caller, path, body is null ? 404 : 200, body) : new Read(caller, path, 403, null);

    private bool Sees(Entry entry) => entry.IsLive && (entry.IsPublished || caller.Allows(Scopes.ContentWrite));

    private JsonObject Plain(Entry entry) => Flat(entry, entry.Status, entry.Rev, field => field.Reads(entry.Values[field.Id]));

    private JsonObject WithChanges(Entry entry) =>
        Flat(entry, entry.Status, entry.LatestRev, field => field.Reads(entry.WithChanges[field.Id]));

    private JsonObject Exported(Entry entry) => Flat(entry, entry.Status, entry.Rev, field => entry.Values[field.Id]?.DeepClone());

    private JsonObject Included(Entry entry) =>
        Flat(entry, entry.Status, entry.Rev, field => field.Reads(field.Replacing(entry.Values[field.Id], (_, id) => Expanded(id))));

    private static string ReferringToEdited(Collection collection) =>
        $$"""{"OR":[{{string.Join(',', collection.Fields.SelectMany(IncludePaths).Select(path => $$$"""{"{{{path}}}._rev":{"gt":1}}"""))}}]}""";

    private bool RefersToEdited(Entry entry) =>
        Fields(entry)
            .SelectMany(field => field.References(entry.Values[field.Id]))
            .Any(link => store.Find(link.Id) is { Rev: > 1 } target && Sees(target));

    private JsonObject Counted(IEnumerable<Entry> entries)
    {
        var page = Page(entries.Select(Plain));
        page["total"] = entries.Count();
        return page;
    }

    private JsonObject? Expanded(string id) => store.Find(id) is { } target && Sees(target) ? Plain(target) : null;

    /// <summary>The manual does not say whether changes that make no difference count as some.</summary>
    private JsonNode IsUnpublished(Entry entry) =>
        Fields(entry).All(field => JsonNode.DeepEquals(field.Reads(entry.Values[field.Id]), field.Reads(entry.WithChanges[field.Id])))
            ? Unspecified.Value
            : true;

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
            ["_status"] = status,
            ["_rev"] = rev,
        };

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
