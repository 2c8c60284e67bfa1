using System.Collections.Immutable;
using System.Text.Json.Nodes;
using Values = System.Collections.Immutable.ImmutableDictionary<string, System.Text.Json.Nodes.JsonNode?>;

namespace Quoin.Tests.StoreModel.Reference;

// Releases: pinning entries, publishing them together, and taking that back.
internal sealed partial class ReferenceStore
{
    public ImmutableList<Release> Releases { get; private set; } = [];

    /// <summary>Runs it and takes that back.</summary>
    public JsonNode WouldFail(Release release)
    {
        var rollBack = Checkpoint();
        try
        {
            GoOut(release);
            return refusals.Count > 0;
        }
        catch (UnspecifiedException)
        {
            return Unspecified.Value;
        }
        finally
        {
            rollBack();
            refusals.Clear();
        }
    }

    private Promise Create(CreateRelease create)
    {
        Releases = Releases.Add(new Release(create.Id, PinAll(create.Id, create.Items.Select(item => new Pin(item.Id, item.Publishes)))));
        return new Promise([201]);
    }

    private Promise Change(ReleaseStep step)
    {
        if (Releases.Find(release => release.Id == step.Id) is not { } release)
            return new Promise([404]);

        switch (step.Verb)
        {
            case ReleaseVerb.Delete:
                Releases = Releases.Remove(release);
                return new Promise([204]);
            case ReleaseVerb.Repin when release.IsWaiting:
                Releases = Releases.Replace(release, new Release(release.Id, PinAll(release.Id, release.Pins)));
                return new Promise([200]);
            case ReleaseVerb.Publish when release.IsWaiting:
                return Publish(release);
            case ReleaseVerb.Revert when release.State == "published":
                Releases = Releases.Replace(release, release with { State = "reverted" });
                Transact(release.Pins.Select<Pin, Action>(pin => () => Revert(pin)), 200);

                // The manual gives a status only for an entry that has changed since.
                if (refusals.Count > 0 && !release.Pins.Exists(pin => !Find(pin.Id)!.IsLive))
                    refusals.UnionWith([409, 422]);
                return new Promise([200]);
            default:
                return new Promise([409]);
        }
    }

    private ImmutableList<Pin> PinAll(string release, IEnumerable<Pin> wanted)
    {
        var pins = new List<Pin>();
        Transact(wanted.Select<Pin, Action>(pin => () => pins.Add(Pinned(release, pin.Id, pin.Publishes))), 200);
        Unspecified.When(refusals.Count > 0, "Can an entry be pinned whose pending pipes give a value that is refused?");
        return [.. pins];
    }

    /// <summary>Pinning first gives the entry a revision that holds all that its editors left, if it has none.</summary>
    private Pin Pinned(string release, string id, bool publishes)
    {
        Unspecified.When(
            Find(id) is not { IsLive: true } || (Find(id)!.IsBegun && !publishes),
            "How is an entry refused that is not there?"
        );
        Unspecified.When(
            Releases.Exists(other => other.Id != release && other.IsWaiting && other.Pins.Exists(pin => pin.Id == id)),
            "Which fields does a release change where another one is to change the entry first?"
        );
        var entry = Find(id)!;
        if (!publishes)
            return new Pin(id, Publishes: false);

        if (entry.Unpiped is not null && ProblemsOf(entry) is [])
            Finish(entry, new Write(Verb.Update, entry.Model, id) { Draft = true });
        else if (entry.Unpiped is not null)
        {
            Unspecified.When(
                !entry.Unpiped.IsEmpty && ProblemsInValues(entry) is [],
                "Do pipes run for an entry that is pinned with problems?"
            );
            SaveIncomplete(entry, [], savedBy: null);
        }
        else if (entry.Changes is { IsEmpty: false } && entry.Rev == entry.LatestRev)
            KeepApart(entry, []);

        entry = Find(id)!;
        return new Pin(id, Publishes: true, entry.LatestRev, entry.IsPublished ? entry.Rev : 0);
    }

    /// <summary>One that fails changes nothing but its own state.</summary>
    private Promise Publish(Release release)
    {
        var rollBack = Checkpoint();
        GoOut(release);
        if (refusals.Count == 0)
            return new Promise([200]);

        rollBack();
        refusals.Clear();
        Releases = Releases.Replace(release, release with { State = "failed" });
        return new Promise([422]);
    }

    private void GoOut(Release release)
    {
        var pins = new List<Pin>();
        Transact(release.Pins.Select<Pin, Action>(pin => () => pins.Add(GoOut(pin))), 200);
        Releases = Releases.Replace(release, release with { State = "published", Pins = [.. pins] });
    }

    private Pin GoOut(Pin pin)
    {
        var entry = Find(pin.Id)!;
        var isArchivedSince = pin.Publishes && entry.Status == Entry.Archived && entry.History[pin.Rev - 1].Status != Entry.Archived;
        if (!entry.IsLive || isArchivedSince)
            refusals.Add(422);
        else if (pin.Publishes)
            PublishPinned(pin, entry);
        else
            Unpublish(entry);
        return pin with { Outcome = (entry.Rev, Find(pin.Id)!.Rev) };
    }

    private void PublishPinned(Pin pin, Entry entry)
    {
        var values = PinnedValues(pin, entry);
        if (entry.History[pin.Rev - 1].Action == "incomplete")
        {
            Unspecified.When(IsValid(entry, values), "What is left unpublished where the release itself mends a pinned problem?");
            refusals.Add(422);
            return;
        }

        Save(
            entry.Settled with
            {
                Changes = null,
            },
            Differences(entry, entry.Values, entry.Values.SetItems(values)),
            Entry.Published,
            stamps: true
        );
        var published = Find(entry.Id)!;

        // A slug or a stamp that an edit is still without is none of its changes.
        Values LaterIn(Values edited) =>
            Differences(entry, published.Values, edited)
                .RemoveRange(FieldsOf(entry).Where(field => field.IsMade && edited[field.Id] is null).Select(field => field.Id));

        var hasLater = entry.LatestValidRev > pin.Rev && (entry.Changes is not null || !entry.IsPublished);
        var changes = hasLater ? LaterIn(entry.WithChanges) : [];
        foreach (
            var output in FieldsOf(entry).Where(field => field is { Once: false, PipedFrom: { } source } && changes.ContainsKey(source))
        )
            changes = changes.SetItem(output.Id, entry.WithChanges[output.Id]);

        var typed = entry.LatestValidRev > pin.Rev || entry.Typed is null ? entry.Typed : LaterIn(published.Values.SetItems(entry.Typed));
        Put(
            published with
            {
                Changes = changes.IsEmpty ? null : changes,
                Typed = typed is { IsEmpty: false } ? typed : null,
                Unpiped = entry.Unpiped,
            }
        );
    }

    private Values PinnedValues(Pin pin, Entry entry) => pin.Replacements.Aggregate(ValuesAsPinned(pin, entry), Replaced);

    /// <summary>A field that the release does not change keeps what is live by then.</summary>
    private Values ValuesAsPinned(Pin pin, Entry entry)
    {
        Unspecified.When(
            entry.ClearedAfter >= pin.Rev
                || entry.History.Skip(pin.Rev).Any(later => (later.Status == Entry.Published) != (pin.LiveRev > 0)),
            "What is left of a pin whose entry has been published, unpublished or had its changes discarded since?"
        );
        var pinned = ValuesAt(entry, pin.Rev);
        if (pin.LiveRev > 0)
            return Differences(entry, ValuesAt(entry, pin.LiveRev), pinned);
        return entry.IsBegun
            ? pinned
            : pinned.RemoveRange(FieldsOf(entry).Where(field => field.IsMade && pinned[field.Id] is null).Select(field => field.Id));
    }

    /// <summary>An entry that was not published keeps the released values, but not the stamp that the release gave it.</summary>
    private void Revert(Pin pin)
    {
        var entry = Find(pin.Id)!;
        Refuse(409, !entry.IsLive);
        if (!entry.IsLive || pin.Outcome.Before == pin.Outcome.After)
            return;

        var (before, after) = (entry.History[pin.Outcome.Before - 1], entry.History[pin.Outcome.After - 1]);
        Refuse(409, entry.Status != after.Status || !Differences(entry, ValuesAt(entry, after.Rev), entry.Values).IsEmpty);
        var former = before.Status == Entry.Published ? Differences(entry, entry.Values, ValuesAt(entry, before.Rev)) : [];
        var stamps = FieldsOf(entry).Where(field => field.Stamp && before.Values[field.Id] is null);
        Save(
            entry,
            Differences(
                entry,
                entry.Values,
                entry.Values.SetItems(former).SetItems(stamps.ToDictionary(field => field.Id, JsonNode? (_) => null))
            ),
            before.Status
        );

        // What was released is unpublished again, beneath any later edit.
        var released = FieldsOf(entry)
            .Where(field => former.ContainsKey(field.Id) && !(field.IsMade && former[field.Id] is null))
            .ToImmutableDictionary(field => field.Id, field => entry.Values[field.Id]);
        if (!released.IsEmpty)
            Put(Find(pin.Id)! with { Changes = released.SetItems(entry.Changes ?? []) });
    }

    private Values ValuesAt(Entry entry, int rev)
    {
        var values = InForce(entry, entry.History[rev - 1].Values);
        Unspecified.When(values.Values.Any(Unspecified.Is), "What does this revision hold?");
        return values;
    }
}
