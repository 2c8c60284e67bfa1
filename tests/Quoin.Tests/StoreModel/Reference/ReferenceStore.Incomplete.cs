using System.Collections.Immutable;
using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Values = System.Collections.Immutable.ImmutableDictionary<string, System.Text.Json.Nodes.JsonNode?>;

namespace Quoin.Tests.StoreModel.Reference;

// Incomplete saves, and the complete writes that take them along.
internal sealed partial class ReferenceStore
{
    /// <summary>Each as a field's name and a code. A rule goes by the first field that it names.</summary>
    public List<string> ProblemsOf(Entry entry)
    {
        var (edited, working) = (Edited(entry), entry with { Values = entry.Working });
        var missing = ReferencesOf(entry, edited).Where(reference => IsGone(reference.Id)).Select(reference => reference.Field);
        var taken = TakenFields(working).Where(field => edited.ContainsKey(field.Id) || (field.Id == "tone" && edited.ContainsKey("low")));
        return
        [
            .. ProblemsInValues(entry),
            .. missing.Distinct().Select(field => $"{field.Name} unknown_reference"),
            .. taken.Select(field => $"{(field.Id == "tone" ? Shape[entry.Model].Find("low")! : field).Name} not_unique"),
        ];
    }

    /// <summary>A published entry answers only for its edits, as in any write.</summary>
    private List<string> ProblemsInValues(Entry entry)
    {
        var judged = entry.IsPublished ? Edited(entry) : entry.Working;
        List<string> problems =
        [
            .. from field in FieldsOf(entry)
            where judged.ContainsKey(field.Id) && !field.Accepts(judged[field.Id])
            select $"{field.Name} {field.ProblemWith(judged[field.Id])}",
        ];
        return problems is [] && BreaksCheck(entry, entry.Working, judged) ? ["high check_failed"] : problems;
    }

    private Values Edited(Entry entry) =>
        entry.IsBegun ? InForce(entry, entry.Values) : Differences(entry, entry.WithChanges, entry.Working);

    private void Begin(Entry entry, Values values)
    {
        var empty = entry with { IsBegun = true, Values = values.ToImmutableDictionary(pair => pair.Key, JsonNode? (_) => null) };
        SaveIncomplete(empty, Differences(entry, empty.Values, values), author);
    }

    /// <summary>A 0 or an empty text is a value where one is still awaited, though it reads as none does.</summary>
    private Values TypedEdits(Entry entry, JsonObject data)
    {
        var awaited = FieldsOf(entry)
            .Where(field => data.ContainsKey(field.Key) && (entry.IsBegun || (field.Required && entry.Working[field.Id] is null)))
            .Select(field => KeyValuePair.Create(field.Id, field.Stores(data[field.Key])));
        return Differences(entry, entry.Working, entry.Working.SetItems(Given(entry, entry.Working, data)).SetItems(awaited));
    }

    /// <param name="savedBy">Null for a save that stands by itself in history.</param>
    private void SaveIncomplete(Entry entry, Values edits, Scopes? savedBy)
    {
        var unpiped = entry.Unpiped ?? [];
        var piped = FieldsOf(entry).Where(field => field.PipedFrom is not null).SelectMany(field => new[] { field.Id, field.PipedFrom! });
        foreach (var id in piped.Where(id => edits.ContainsKey(id) && !unpiped.ContainsKey(id)))
            unpiped = unpiped.Add(id, entry.Working[id]);

        var typed = WithTyped(entry, edits);
        if (ProblemsOf(typed).Count > 0)
            Record(typed, "incomplete", isApart: true);
        else if (entry.IsPublished || entry.Changes is not null)
            KeepApart(entry.Settled, Edited(typed), "autosave");
        else
            Save(FirstValid(typed.Settled), Edited(typed), entry.Status, action: "autosave");

        var saved = Find(entry.Id)!;
        (Scopes, int)? run = savedBy is { } by ? (by, version) : null;
        var history = saved.History.SetItem(saved.LatestRev - 1, saved.History[^1] with { Run = run });
        if (run is not null && history is [.., var last, _] && last.Run == run)
            history = history.SetItem(last.Rev - 1, last with { IsReplaced = true });
        Put(saved with { History = history, Unpiped = unpiped });
    }

    /// <summary>A field that is set back to its valid value is no longer an incomplete one.</summary>
    private static Entry WithTyped(Entry entry, Values edits)
    {
        if (entry.IsBegun)
            return entry with { Values = entry.Values.SetItems(edits), Typed = [] };
        var setBack = edits.Keys.Where(id => JsonNode.DeepEquals(edits[id], entry.WithChanges[id]));
        return entry with { Typed = (entry.Typed ?? []).SetItems(edits).RemoveRange(setBack) };
    }

    /// <summary>An entry that was never valid has no other values for a write to change, and what goes live is checked whole.</summary>
    private bool TakesAlong(Entry entry, Write write)
    {
        // A plain write goes past unpublished changes, and so past the saves that lie on them.
        if (entry.Unpiped is null || (!write.Draft && (entry.IsPublished || entry.Changes is not null)))
            return false;
        var goesLive = !write.Draft && StatusOf(write, entry) == Entry.Published;
        return entry.Typed is null || entry.IsBegun || goesLive || ProblemsOf(WithTyped(entry, TypedEdits(entry, write.Data))) is [];
    }

    private void Finish(Entry entry, Write write)
    {
        var given = FieldsOf(entry)
            .Where(field => write.Data.ContainsKey(field.Key))
            .ToDictionary(field => field.Id, field => field.Stores(write.Data[field.Key]));
        var values = WithPendingPipes(entry, entry.Working.SetItems(given));

        // It is a write like any other, so it keeps a field whose new value is what the field reads as.
        var edits = entry.IsBegun ? InForce(entry, values) : Differences(entry, entry.WithChanges, values);
        if (!entry.IsBegun)
            edits = edits.RemoveRange(
                FieldsOf(entry)
                    .Where(field => JsonNode.DeepEquals(values[field.Id], field.Reads(entry.WithChanges[field.Id])))
                    .Select(field => field.Id)
            );

        if (entry.IsPublished || entry.Changes is not null)
            KeepApart(entry.Settled, edits);
        else
            Save(FirstValid(entry.Settled), edits, write.Draft ? entry.Status : StatusOf(write, entry));
    }

    /// <summary>The values with the outputs of the pipes whose sources have changed since they last ran.</summary>
    private Values WithPendingPipes(Entry entry, Values values)
    {
        var basis = entry.Working.SetItems(entry.Unpiped ?? []);
        var edits = Differences(entry, basis, values);
        var outputs = FieldsOf(entry).Where(field => field.PipedFrom is not null).ToList();
        Unspecified.When(
            outputs.Exists(output => edits.ContainsKey(output.Id) && $"{edits[output.Id]}" == ""),
            "Does emptying a pipe's output run the pipe?"
        );
        Unspecified.When(
            outputs.Exists(output =>
                edits.ContainsKey(output.PipedFrom!)
                && $"{basis[output.PipedFrom!]}" == ""
                && JsonNode.DeepEquals(values[output.PipedFrom!], "")
            ),
            "Has a source changed that was unset and is now empty?"
        );
        return values.SetItems(Piped(entry, edits, basis));
    }

    /// <summary>The later edit to a field wins, so its incomplete value goes.</summary>
    private static Entry Superseding(Entry entry, IEnumerable<string> fieldIds) =>
        entry with
        {
            Typed = entry.Typed?.RemoveRange(fieldIds) is { IsEmpty: false } left ? left : null,
        };

    private static Entry Overwritten(Entry entry, Values edits) =>
        Superseding(entry, edits.Keys) with
        {
            Unpiped = entry.Unpiped?.RemoveRange(edits.Keys),
        };

    private Entry FirstValid(Entry entry) => WithoutRetired(entry) with { IsBegun = false };

    /// <summary>Incomplete values of retired fields go as unpublished changes do, when they are published or their entry is deleted.</summary>
    private Entry WithoutRetired(Entry entry) => entry.IsBegun ? entry with { Values = InForce(entry, entry.Values) } : entry;

    private Values InForce(Entry entry, Values values) =>
        FieldsOf(entry).ToImmutableDictionary(field => field.Id, field => values[field.Id]);
}
