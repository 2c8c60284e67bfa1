using System.Collections.Immutable;
using System.Text.Json.Nodes;
using Values = System.Collections.Immutable.ImmutableDictionary<string, System.Text.Json.Nodes.JsonNode?>;

namespace Quoin.Tests.StoreModel.Reference;

// Restoring a revision, onto a live entry or a deleted one.
internal sealed partial class ReferenceStore
{
    private void Restore(Entry entry, Write write)
    {
        if (entry.History.Find(revision => revision.Rev == write.Rev) is not { } revision)
        {
            refusals.Add(404);
            return;
        }

        Unspecified.When(revision.IsReplaced, "Can a save be restored that history no longer shows?");
        Unspecified.When(FieldsOf(entry).Any(field => Unspecified.Is(revision.Values[field.Id])), "What does this revision hold?");
        var values = FieldsOf(entry)
            .ToImmutableDictionary(
                field => field.Id,
                field => field.Without(revision.Values[field.Id], id => id != entry.Id && IsGone(id))
            );
        values = values.RemoveRange(FieldsOf(entry).Where(field => field.IsMade && values[field.Id] is null).Select(field => field.Id));

        var asDraft = write.Draft || revision.Action == "draft" || revision.IsIncompleteSave;
        if (entry.IsBegun || revision.Action == "incomplete" || (revision.IsIncompleteSave && entry.IsLive) || revision.IsBegun)
            RestoreIncomplete(entry, values);
        else if (entry.IsLive)
            Overwrite(entry, values, entry.IsPublished ? write.Draft || !revision.WasLive : asDraft && entry.Changes is not null);
        else
            BringBack(entry with { Values = entry.Values.SetItems(values), Status = asDraft ? Entry.Draft : revision.Status });
    }

    /// <summary>It stands by itself in history. A deleted entry first returns as it was, as a draft.</summary>
    private void RestoreIncomplete(Entry entry, Values values)
    {
        if (entry is { IsLive: false, IsBegun: true })
        {
            Refuse(409, IsSecond(entry));
            entry = entry with { Values = FieldsOf(entry).ToImmutableDictionary(field => field.Id, JsonNode? (_) => null) };
        }
        else if (!entry.IsLive)
        {
            var last = FieldsOf(entry)
                .ToImmutableDictionary(
                    field => field.Id,
                    field => field.Without(entry.Values[field.Id], id => id != entry.Id && IsGone(id))
                );
            Unspecified.When(entry.History[^1].Values.Values.Any(Unspecified.Is), "What does the revision of the delete hold?");
            BringBack(entry with { Values = entry.Values.SetItems(last), Status = Entry.Draft });
            entry = Find(entry.Id)!;
        }

        SaveIncomplete(entry, Differences(entry, entry.Working, entry.Working.SetItems(values)), savedBy: null);
    }

    /// <summary>A live entry keeps its status.</summary>
    private void Overwrite(Entry entry, Values values, bool staysApart)
    {
        var current = staysApart ? entry.WithChanges : entry.Values;
        var edits = Differences(entry, current, current.SetItems(values));
        Unspecified.When(IsValid(entry, edits) && !IsValid(entry, values), "Is an invalid value refused where the entry has it already?");
        if (staysApart || !entry.IsPublished)
            entry = Superseding(
                entry,
                FieldsOf(entry).Where(field => field.PipedFrom is null).Select(field => field.Id).Intersect(values.Keys)
            );
        if (staysApart)
            KeepApart(entry, edits);
        else
            Save(entry.IsPublished ? entry : entry with { Changes = entry.Changes?.RemoveRange(values.Keys) }, edits, entry.Status);
    }

    private void BringBack(Entry entry)
    {
        Refuse(409, IsSecond(entry));
        var taken = TakenFields(entry);
        foreach (var field in taken)
            entry = entry with { Values = entry.Values.SetItem(field.Id, null) };
        Record(taken.Count == 0 && IsValid(entry, entry.Values) && !BreaksRule(entry) ? entry : entry with { Status = Entry.Draft });
    }
}
