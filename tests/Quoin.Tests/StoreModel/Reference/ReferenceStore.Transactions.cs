using System.Text.Json.Nodes;
using Values = System.Collections.Immutable.ImmutableDictionary<string, System.Text.Json.Nodes.JsonNode?>;

namespace Quoin.Tests.StoreModel.Reference;

// A batch is judged by where it ends, and a single write is a batch of one.
internal sealed partial class ReferenceStore
{
    private readonly List<string> deleted = [];

    /// <summary>The references that it wrote to entries that were gone by then. No onDelete excuses these.</summary>
    private readonly List<(string Id, string Target)> dangling = [];

    /// <summary>The fields that it wrote as unpublished changes.</summary>
    private readonly List<(string Id, string FieldId)> drafted = [];

    private readonly HashSet<string> writtenAfterDelete = [];

    /// <summary>Two entries have had one slug at some point of it.</summary>
    private bool sharedSlug;

    private Promise Transact(IEnumerable<Write> writes, int status) =>
        Transact(
            writes.Select<Write, Action>(write =>
                () =>
                {
                    if (deleted.Count > 0 && write.Verb != Verb.Delete)
                        writtenAfterDelete.Add(write.Id);
                    Write(write);
                }
            ),
            status
        );

    private Promise Transact(IEnumerable<Action> writes, int status)
    {
        sharedSlug = false;
        deleted.Clear();
        dangling.Clear();
        drafted.Clear();
        writtenAfterDelete.Clear();
        foreach (var write in writes)
        {
            write();
            sharedSlug |= Live.Any(entry => TakenFields(entry).Exists(field => field.Kind == Kind.Slug));
        }

        Refuse(422, Live.Any(KeepsDanglingReference));
        Cascade();
        foreach (var entry in Live)
            FollowDeletes(entry);
        Refuse(409, Live.Any(entry => TakenFields(entry).Count > 0 || DraftedTakenValue(entry)));
        return new Promise([status]);
    }

    private void NoteDangling(Entry entry, Values edits) =>
        dangling.AddRange(
            ReferencesOf(entry, edits).Where(reference => IsGone(reference.Id)).Select(reference => (entry.Id, reference.Id))
        );

    private bool KeepsDanglingReference(Entry entry) =>
        ReferencesOf(entry, entry.Values)
            .Concat(ReferencesOf(entry, entry.WithChanges))
            .Any(reference => dangling.Contains((entry.Id, reference.Id)));

    private bool DraftedTakenValue(Entry entry) =>
        TakenFields(entry with { Values = entry.WithChanges })
            .Any(field => drafted.Contains((entry.Id, field.Id)) || (field.Id == "tone" && drafted.Contains((entry.Id, "low"))));

    private void Delete(Entry entry)
    {
        deleted.Add(entry.Id);
        Record(WithoutRetired(entry).Discarded, "delete");
    }

    private void Cascade()
    {
        var direct = deleted.Count;
        while (Live.FirstOrDefault(entry => ReferencesToDeleted(entry, "cascade").Count > 0) is { } doomed)
            Delete(doomed);

        var reached = deleted[direct..];
        var meetsCascade =
            reached.Any(writtenAfterDelete.Contains)
            || Live.Any(entry =>
                writtenAfterDelete.Contains(entry.Id) && ReferencesOf(entry, entry.Values).Any(reference => reached.Contains(reference.Id))
            );
        Unspecified.When(meetsCascade, "Which of the deletes did the cascade come from, one before this write or after it?");
    }

    private void FollowDeletes(Entry entry)
    {
        Refuse(409, ReferencesToDeleted(entry, "restrict").Count > 0);

        var unsets = ReferencesToDeleted(entry, "unset");

        foreach (var (field, target) in unsets)
        {
            var values = entry.Values.SetItem(field.Id, field.Without(entry.Values[field.Id], id => id == target));
            entry = (entry with { Values = values }).Recorded(Shape[entry.Model]);
            if ((field, target) == unsets[^1])
                continue;

            // Unsets come in no stated order, so only the last of their revisions is known.
            var known = entry.History[^1];
            var open = unsets.Select(unset => KeyValuePair.Create(unset.Field.Id, (JsonNode?)Unspecified.Value));
            entry = entry with { History = entry.History.Replace(known, known with { Values = known.Values.SetItems(open) }) };
        }
        if (unsets.Count > 0)
            Put(entry);
    }

    private List<(Field Field, string Target)> ReferencesToDeleted(Entry entry, string onDelete) =>
        [
            .. ReferencesOf(entry, entry.Values)
                .Where(reference => reference.Via.OnDelete == onDelete && deleted.Contains(reference.Id))
                .Select(reference => (reference.Field, reference.Id))
                .Distinct(),
        ];

    private IEnumerable<(Field Field, Field Via, string Id)> ReferencesOf(Entry entry, Values values) =>
        from field in FieldsOf(entry)
        from reference in field.References(values.GetValueOrDefault(field.Id))
        select (field, reference.Via, reference.Id);

    /// <summary>The unique fields whose value another entry has. The last field of a compound stands for it.</summary>
    private List<Field> TakenFields(Entry entry)
    {
        bool IsShared(Field field) =>
            OthersOf(entry)
                .Any(other =>
                    other.Values[field.Id] is { } value
                    && string.Equals(
                        $"{value}",
                        $"{entry.Values[field.Id]}",
                        field.Insensitive ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal
                    )
                );

        return FieldsOf(entry)
            .Where(field =>
                (field.Unique && entry.Values[field.Id] is not null && IsShared(field)) || (field.Id == "tone" && SharesCompound(entry))
            )
            .ToList();
    }
}
