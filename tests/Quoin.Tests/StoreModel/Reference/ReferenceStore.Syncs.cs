using System.Collections.Immutable;
using System.Text.Json.Nodes;
using Values = System.Collections.Immutable.ImmutableDictionary<string, System.Text.Json.Nodes.JsonNode?>;

namespace Quoin.Tests.StoreModel.Reference;

// Syncs and their undo. Rows, deleted entries, revisions and unpublished changes are all converted at once.
internal sealed partial class ReferenceStore
{
    private ImmutableList<AppliedSync> syncs = [];

    private int lastNumber;

    /// <summary>Each field as it was when it left the schema, or was changed.</summary>
    private ImmutableList<(string Model, Field Field)> retired = [];
    private ImmutableHashSet<string> revived = [];

    public bool CanUndo => syncs.Count > 0;

    /// <summary>Whether a field has ever been synced, undone or not.</summary>
    public bool HasSynced => lastNumber > 0;

    private Promise Rename(RenameModel rename)
    {
        syncs = syncs.Add(new AppliedSync(Shape, rename.Model, null, null, ""));
        Shape = Proposed = Shape.With(Shape[rename.Model] with { Name = rename.Name });
        return new Promise([200]);
    }

    private Promise Sync(SyncField step)
    {
        var collection = Shape[step.Model];
        var old = collection.Find(step.Key);
        var next = step.Next is null ? null : step.Next with { Id = old?.Id ?? $"{step.Key}#{++lastNumber}" };
        var isUnchanged = old?.Declaration(Shape) == next?.Declaration(Shape) && old?.Words.SequenceEqual(next!.Words) != false;
        Unspecified.When(isUnchanged, "A sync that changes nothing is none to undo.");
        RefuseToGuessAtMove(old, next);
        if (step.Revives)
            next = Revived(step, old);
        if (old is not null)
            retired = retired.Add((step.Model, old));

        var sync = new AppliedSync(Shape, step.Model, old, next, $"retired#{++lastNumber}");
        var fields = collection.Fields.Select(field => field == old ? next : field).Append(old is null ? next : null);
        syncs = syncs.Add(sync);
        Shape = Proposed = Shape.With(collection with { Fields = [.. fields.OfType<Field>()] });

        if (step.Revives)
            ReturnAll(step.Model, next!);
        else if (old is null)
            ConvertAll(step.Model, values => values.SetItem(next!.Id, next.Fill()), changes => changes);
        else if (next is not null && next.Kind != old.Kind)
            ConvertAll(step.Model, sync.Retyped, sync.Retyped);

        if (next is not null && !step.Revives && (old is null || next.MaxLength != old.MaxLength))
            Refuse(409, Live.Any(entry => entry.Model == step.Model && !next.Accepts(entry.Values[next.Id])));
        return new Promise([200]);
    }

    private Promise UndoLastSync()
    {
        Unspecified.When(!CanUndo, "There is no sync to undo.");
        var sync = syncs[^1];
        var entries = Entries.Where(entry => entry.Model == sync.Model).ToList();
        var undone = Shape;
        (Shape, syncs) = (sync.Before, syncs.Remove(sync));
        RefuseNewlyBrokenRules(undone);
        RefuseToGuessAtMove(sync.Next, sync.Old);
        if (sync.Next is not null)
            retired = retired.Add((sync.Model, sync.Next));

        switch (sync)
        {
            case { Old: null, Next: { } added }:
                var lost = entries.Count(entry => entry.Changes?.GetValueOrDefault(added.Id) is not null);
                return new Promise(
                    [200],
                    lost == 0 || entries.Exists(entry => entry.Typed is not null) ? null : new JsonObject { ["unpublishedLost"] = lost }
                );
            case { Old: { } removed, Next: null }:
                Unspecified.When(revived.Contains(removed.Id), "Which values return, those from before it was revived or after?");
                ReturnAll(sync.Model, removed);
                break;
            case { Old: { } old, Next: { } next } when old.Kind != next.Kind:
                ConvertAll(sync.Model, sync.Untyped, sync.Untyped);
                break;
        }
        return new Promise([200]);
    }

    /// <summary>MoveTests has the revision that such an entry gains.</summary>
    private void RefuseToGuessAtMove(Field? from, Field? to) =>
        Unspecified.When(
            from?.IsBoxed != to?.IsBoxed
                && from is { IsFixed: true }
                && Entries.Any(entry =>
                    entry.Changes?.ContainsKey(from.Id) == true || (entry.Typed is not null && entry.Working.ContainsKey(from.Id))
                ),
            "Under which number do its unpublished changes go on?"
        );

    private Field Revived(SyncField step, Field? inForce)
    {
        var earlier = retired
            .Where(past => past.Model == step.Model && past.Field.Key == step.Key)
            .Select(past => past.Field)
            .Distinct()
            .ToList();
        Unspecified.When(
            inForce is not null || earlier is not [var only] || only with { Id = step.Key } != step.Next,
            "Is there earlier data under this name and type, and which?"
        );
        revived = revived.Add(earlier[0].Id);
        return earlier[0];
    }

    private void ReturnAll(string model, Field field)
    {
        Entries.Where(entry => entry.Model == model).ToList().ForEach(entry => Return(entry, field));
        Unspecified.When(
            Live.Any(entry =>
                entry.Model == model && (TakenFields(entry).Count > 0 || (entry.Values[field.Id] is { } value && !field.Accepts(value)))
            ),
            "What becomes of a returning value that breaks a constraint, which nobody can change while it is retired?"
        );
    }

    /// <summary>A removed field returns. An entry that was created since has no value under its id.</summary>
    private void Return(Entry entry, Field field)
    {
        var value = entry.Values.GetValueOrDefault(field.Id, field.Fill());
        var history = entry.History.ConvertAll(revision =>
            revision.Values.ContainsKey(field.Id) ? revision : revision with { Values = revision.Values.Add(field.Id, Unspecified.Value) }
        );
        Put(
            entry with
            {
                Values = entry.Values.SetItem(field.Id, entry is { IsLive: true, IsBegun: false } ? field.Without(value, IsGone) : value),
                History = history,
            }
        );
    }

    private void ConvertAll(string model, Func<Values, Values> convert, Func<Values, Values> convertChanges)
    {
        foreach (var entry in Entries.Where(entry => entry.Model == model))
        {
            var changes = entry.Changes is null ? null : convertChanges(entry.Changes);
            var typed = entry.Typed is null ? null : convertChanges(entry.Typed);
            var history = entry.History.ConvertAll(revision => revision with { Values = convert(revision.Values) });
            Put(entry with { Values = convert(entry.Values), Changes = changes, Typed = typed, History = history });
        }
    }

    /// <param name="RetiredId">Where a retyped field's former values are kept.</param>
    private sealed record AppliedSync(Shape Before, string Model, Field? Old, Field? Next, string RetiredId)
    {
        public Values Retyped(Values values) =>
            values.TryGetValue(Old!.Id, out var value) ? values.SetItem(RetiredId, value).SetItem(Old.Id, Next!.Converted(value)) : values;

        /// <summary>A value that reads as the sync left it gets back exactly what it had. Any other is converted back.</summary>
        public Values Untyped(Values values)
        {
            if (!values.TryGetValue(Old!.Id, out var value))
                return values.Remove(RetiredId);
            var untouched = values.TryGetValue(RetiredId, out var former) && IsAsSynced(former, value);
            return values.Remove(RetiredId).SetItem(Old.Id, untouched ? former : Old.Converted(value));
        }

        private bool IsAsSynced(JsonNode? former, JsonNode? value) =>
            Next!.Converted(former) is var synced
            && (JsonNode.DeepEquals(synced, value) || JsonNode.DeepEquals(Next!.Reads(synced), value));
    }
}
