using System.Collections.Immutable;
using System.Text.Json.Nodes;
using Values = System.Collections.Immutable.ImmutableDictionary<string, System.Text.Json.Nodes.JsonNode?>;

namespace Quoin.Tests.StoreModel.Reference;

// One write to one entry. What it does to other entries is left to the end of its transaction.
internal sealed partial class ReferenceStore
{
    private void Write(Write write)
    {
        var outputs = write.Data.Where(given => Shape[write.Model].Find(given.Key)?.PipedFrom is not null);
        Unspecified.When(outputs.Any(output => $"{output.Value}" == ""), "Does emptying a pipe's output run the pipe?");
        if (write.Verb == Verb.Create)
        {
            Create(write);
            return;
        }

        var entry = Find(write.Id);
        if (entry is null || !(entry.IsLive || write.Verb == Verb.Restore))
        {
            refusals.Add(404);
            return;
        }

        var hasMissedSaves = entry.LatestRev != entry.LatestValidRev || entry.Typed is not null;
        Unspecified.When(
            hasMissedSaves && !write.Incomplete && write.IfMatch is not null && write.IfMatch != entry.LatestRev,
            "Which writes need not have seen incomplete values?"
        );
        Unspecified.When(
            write.Merges && (write.Incomplete || entry.Unpiped is not null),
            "Does a merge go into the valid values or the incomplete ones?"
        );
        Unspecified.When(
            entry.IsBegun
                && FieldsOf(entry)
                    .Any(field =>
                        field is { Required: false, IsText: false }
                        && write.Data[field.Key] is { } given
                        && JsonNode.DeepEquals(given, field.Reads(null))
                    ),
            "Does an entry that was never valid keep an optional 0, or leave the field unset?"
        );
        Refuse(412, write.IfMatch is { } rev && rev != entry.LatestRev && !(rev == entry.Rev && PassesUnpublishedChanges(entry, write)));
        switch (write)
        {
            case { Verb: Verb.Update, Incomplete: true }:
                SaveIncomplete(entry, TypedEdits(entry, write.Data), author);
                break;
            case { Verb: Verb.Update } when TakesAlong(entry, write):
                Finish(entry, write);
                break;
            case { Verb: Verb.Update }:
                Update(entry, write.Merges ? Resolved(entry, write) : write);
                break;
            case { Verb: Verb.Publish }:
                Publish(entry);
                break;
            case { Verb: Verb.Unpublish }:
                Refuse(404, entry.IsBegun);
                Unpublish(entry);
                break;
            case { Verb: Verb.Delete, Draft: true }:
                Unspecified.When(entry is { Changes: null, Typed: null }, "Is it a revision to discard nothing?");
                Unspecified.When(entry.IsBegun, "What is left of an entry that has only incomplete values?");
                Record(entry.Discarded with { ClearedAfter = entry.LatestRev });
                break;
            case { Verb: Verb.Delete }:
                Delete(entry);
                break;
            default:
                Restore(entry, write);
                break;
        }
    }

    /// <summary>Such a write overwrites no unpublished change, so its writer need not have seen them.</summary>
    private bool PassesUnpublishedChanges(Entry entry, Write write) =>
        (entry.IsPublished || write.Verb == Verb.Unpublish)
        && write switch
        {
            { Draft: true } or { Incomplete: true } => false,
            { Verb: Verb.Unpublish } => true,
            { Verb: Verb.Update } => StatusOf(write, entry) == Entry.Published
                || Edits(entry, entry.Values, (write.Merges ? Resolved(entry, write) : write).Data).IsEmpty,
            { Verb: Verb.Restore } => entry.IsLive && entry.History.Exists(revision => revision.Rev == write.Rev && revision.WasLive),
            _ => false,
        };

    private void Create(Write write)
    {
        var entry = new Entry(write.Id, write.Model);
        var values = FieldsOf(entry).ToImmutableDictionary(field => field.Id, field => field.Stores(write.Data[field.Key]));
        Refuse(409, IsSecond(entry));
        if (write.Incomplete)
            Begin(entry, values);
        else
            Save(entry, Piped(entry, values, []), StatusOf(write, entry));
    }

    private void Publish(Entry entry)
    {
        Refuse(422, entry.Typed is not null && ProblemsInValues(entry).Count > 0);
        var values = WithPendingPipes(entry, entry.Working);
        var valid = FirstValid(entry.Settled) with { Changes = null, ClearedAfter = entry.LatestRev };
        Save(valid, entry.IsBegun ? InForce(entry, values) : Differences(entry, entry.Values, values), Entry.Published, stamps: true);
    }

    private void Unpublish(Entry entry)
    {
        if (entry.IsPublished)
            Save(entry, [], Entry.Draft);
    }

    private void Update(Entry entry, Write write)
    {
        if (write.Draft || !entry.IsPublished || StatusOf(write, entry) != Entry.Published)
            entry = Superseding(
                entry,
                FieldsOf(entry).Where(field => field.PipedFrom is null && write.Data.ContainsKey(field.Key)).Select(field => field.Id)
            );
        if (write.Draft && (entry.IsPublished || entry.Changes is not null))
            KeepApart(entry, Edits(entry, entry.WithChanges, write.Data));
        else
            Save(entry, Edits(entry, entry.Values, write.Data), write.Draft ? entry.Status : StatusOf(write, entry));
    }

    /// <param name="stamps">By default, where it goes live.</param>
    private void Save(Entry entry, Values edits, string status, bool? stamps = null, string action = "write")
    {
        var next = entry with { Values = entry.Values.SetItems(edits), Status = status };
        var goesLive = next.IsPublished && !entry.IsPublished;
        Refuse(422, !IsValid(entry, goesLive ? next.Values : edits) || BreaksCheck(entry, next.Values, goesLive ? next.Values : edits));
        if (action != "autosave")
            next = next with { Values = next.Values.SetItems(Made(entry, next.Values, stamps ?? goesLive)) };
        NoteDangling(entry, edits);

        // Unpublished changes win over a write to what stays published. On an entry that is not, the later edit wins.
        var staysLive = entry.IsPublished && next.IsPublished;

        Record(staysLive ? next : Overwritten(next, edits) with { Changes = entry.Changes?.RemoveRange(edits.Keys) }, action);
    }

    private void KeepApart(Entry entry, Values edits, string action = "draft")
    {
        entry = Overwritten(entry, edits);
        Refuse(422, !IsValid(entry, edits) || BreaksCheck(entry, entry.WithChanges.SetItems(edits), edits));

        // A first slug waits for the row.
        edits = edits.SetItems(
            Made(entry, entry.WithChanges.SetItems(edits), publishes: false)
                .Where(made => action != "autosave" && entry.Values[made.Key] is not null)
        );
        NoteDangling(entry, edits);
        drafted.AddRange(edits.Keys.Select(field => (entry.Id, field)));
        var edited = entry.WithChanges.SetItems(edits);
        var differing = Differences(entry, entry.Values, edited);
        var changes = (entry.Changes ?? []).SetItems(edits).RemoveRange(edits.Keys.Except(differing.Keys));

        // A pipe's output is a change for as long as its source is one.
        var outputs = FieldsOf(entry)
            .Where(field => !field.Once && field.PipedFrom is { } source && (edits.ContainsKey(source) || edits.ContainsKey(field.Id)));
        foreach (var output in outputs)
        {
            var isChange = changes.ContainsKey(output.PipedFrom!) || differing.ContainsKey(output.Id);
            changes = isChange ? changes.SetItem(output.Id, edited[output.Id]) : changes.Remove(output.Id);
        }
        Record(entry with { Changes = changes }, action, isApart: true);
    }

    /// <summary>The values that an update changes. A field that is omitted or equals what it reads is kept.</summary>
    private Values Edits(Entry entry, Values current, JsonObject data) => Piped(entry, Given(entry, current, data), current);

    private Values Given(Entry entry, Values current, JsonObject data)
    {
        var given = FieldsOf(entry)
            .Where(field => data.ContainsKey(field.Key) && !JsonNode.DeepEquals(data[field.Key], field.Reads(current[field.Id])))
            .ToImmutableDictionary(field => field.Id, field => field.Stores(data[field.Key]));
        return Differences(entry, current, current.SetItems(given));
    }

    /// <summary>A pipe runs when its source changed and the writer gave no new output.</summary>
    private Values Piped(Entry entry, Values edits, Values current)
    {
        foreach (
            var output in FieldsOf(entry)
                .Where(field => field.PipedFrom is not null && !(field.Once && $"{current.GetValueOrDefault(field.Id)}" != ""))
        )
        {
            if (edits.GetValueOrDefault(output.PipedFrom!) is { } source && edits.GetValueOrDefault(output.Id) is null)
                edits = edits.SetItem(output.Id, output.Stores(Shape.Pipe($"{source}")));
        }
        return edits;
    }

    private Values Differences(Entry entry, Values from, Values to) =>
        FieldsOf(entry)
            .Where(field => !JsonNode.DeepEquals(from[field.Id], to[field.Id]))
            .ToImmutableDictionary(field => field.Id, field => to[field.Id]);

    private bool IsValid(Entry entry, Values values) =>
        FieldsOf(entry).All(field => !values.TryGetValue(field.Id, out var value) || field.Accepts(value));

    private static string StatusOf(Write write, Entry entry) => (string?)write.Data["_status"] ?? entry.Status;
}
