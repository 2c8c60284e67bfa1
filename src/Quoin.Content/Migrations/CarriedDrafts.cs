using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Conversion;
using Quoin.Content.Entries;
using Quoin.Content.Revisions;
using Quoin.Schema.Models;

namespace Quoin.Content.Migrations;

/// <summary>
/// Unpublished changes are whole fields of a revision. A value that moves to another field would lose its mark, and a field that returns
/// inside a nested value would be erased by publishing. Each entry that this would happen to gets one more unpublished revision.
/// </summary>
internal sealed class CarriedDrafts
{
    private readonly Migration migration;
    private readonly StoreView after;
    private readonly Drafts draftsBefore;
    private readonly Drafts draftsAfter;
    private readonly EntryRows rows;
    private readonly ValueConverter converter;

    /// <summary>For an undo: repeats the sync that it reverts.</summary>
    private readonly ValueConverter? forward;

    /// <param name="after">Under the migration's result, which has just been logged.</param>
    public CarriedDrafts(Migration migration, StoreView after, string actor)
    {
        (this.migration, this.after) = (migration, after);
        (draftsBefore, draftsAfter) = (new Drafts(after with { Schema = migration.From }), new Drafts(after));
        rows = new EntryRows(after, actor, listener: null) { KeepsPreviews = false };
        converter = new ValueConverter(migration.Correspondence, new Findings(), after.Schema.AppliedAt) { LeavesGaps = true };
        forward = migration.Reverted is { } reverted ? new ValueConverter(reverted, new Findings(), reverted.To.AppliedAt) : null;
    }

    public async Task RunAsync()
    {
        foreach (var (planned, collection) in migration.To.Collections.Zip(after.Schema.Collections))
        {
            if (migration.From.Find(collection.TableId) is not { } old)
                continue;

            var moves = migration.Correspondence.Moves.In(collection.Model);
            var regaining = migration
                .ChangesOf(planned)
                .FindAll(change =>
                    change is { Source: not null } and ({ Restores: true } or { RevivedFrom: [_, ..] })
                    && change.Target.Field.Type.Reachable().Any(type => type is NestedType)
                );
            if (moves.Count + regaining.Count == 0)
                continue;

            await foreach (var layers in draftsBefore.AllAsync(old))
                await CarryAsync(layers, await RowAsync(collection, layers.Row.Id), new Reshaping(planned, moves, regaining));
        }
    }

    private async Task CarryAsync(EntryLayers old, Entry row, Reshaping reshaping)
    {
        var layers = old with { Row = row };
        var (oldValid, valid) = (await draftsBefore.ApplyAsync(old.Row, old.Draft), row);
        if (old.Draft is { } draft)
        {
            (var shown, valid) = await CarryLayerAsync(new Sides(old.Row, oldValid, row), draft, reshaping);
            if (shown.DifferencesTo(valid) is [_, ..] changed)
            {
                await rows.RecordUnpublishedAsync(shown, valid = layers.Next(valid));
                await draftsAfter.SaveAsync(row, valid, draft, changed);
                layers = await draftsAfter.LayersOfAsync(row);
            }
        }

        if (layers is { Autosave: { } autosave, Incomplete: { } incomplete })
        {
            var (shown, working) = await CarryLayerAsync(
                new Sides(oldValid, await draftsBefore.WorkingCopyAsync(old), valid),
                incomplete,
                reshaping
            );
            if (shown.DifferencesTo(working) is not [_, ..] changed)
                return;

            await rows.RecordIncompleteAsync(working = layers.Next(working));
            var fields = Drafts.FieldsAfter(valid, working, autosave.Incomplete, changed);
            await (autosave with { Revision = working.Revision, Author = "", Incomplete = fields }).SaveAsync(after.Session, row.Id);
        }
    }

    /// <summary>The entry with a layer as that reads now, and as it should.</summary>
    private async Task<(Entry Shown, Entry Carried)> CarryLayerAsync(Sides sides, Draft layer, Reshaping reshaping)
    {
        var shown = await draftsAfter.ApplyAsync(sides.Beneath, layer);
        var values = shown.Values.DeepClone().AsObject();
        foreach (var change in reshaping.Regaining.Where(change => layer.Fields.ContainsKey(change.Target.FieldId) && !shown.IsPlaceholder))
            Put(values, new Slot(null, change.Target.Field), await RegainedAsync(change, sides.OldEdited, shown, layer, reshaping.Planned));
        reshaping.Moves.ForEach(move => Put(values, move.To, Moved(move, sides.OldBeneath, sides.OldEdited, sides.Beneath, shown)));
        return (shown, shown with { Values = values });
    }

    private static FieldValues ValuesOf(Entry entry) => field => entry.Values[field.Name];

    private async Task<Entry> RowAsync(Collection collection, string id) =>
        await rows.LockAsync(collection, id) ?? throw Entry.NotFound(collection.Name, id);

    /// <summary>A change that was written while a nested field was retired gets it from the row, as the row itself does.</summary>
    private async Task<JsonNode?> RegainedAsync(ColumnChange change, Entry edited, Entry shown, Draft draft, Collection planned)
    {
        var field = change.Target.Field;
        var value = shown.Values[field.Name]?.DeepClone();
        var (writtenUnder, _) = await History.StoredAsync(after.Session, edited.Id, draft.Fields[change.Target.FieldId]);
        if (forward is not null && writtenUnder >= forward.Correspondence.To.Version)
        {
            var retired = (await RowAsync(planned, edited.Id)).Values[field.Name];
            return new ValueRestorer(forward, converter).Restore(planned.Model, field, retired, ValuesOf(edited));
        }

        foreach (var (version, column) in change.RevivedFrom.Where(past => past.Version < writtenUnder))
        {
            var past = migration.Revives.First(schema => schema.Version == version);
            var retired = (await RowAsync(past.Find(planned.TableId) ?? planned, edited.Id)).Values[column.Field.Name];
            value = new Reviver(past, converter).Apply(value, retired, column.Field, field);
        }

        return value;
    }

    private JsonNode? Moved(Move move, Entry oldRow, Entry oldEdited, Entry row, Entry shown)
    {
        var (from, to, _) = move;
        var unpublished = from.In(ValuesOf(oldEdited));

        // What still reads as the reverted sync left it gets back exactly what it was.
        var original = forward
            ?.Correspondence.Moves.In(forward.Correspondence.After(row.Collection.Model) ?? row.Collection.Model)
            .Find(made => made.From == to);
        if (original is not null && forward is not null && to.In(ValuesOf(shown)) is var earlier)
        {
            var synced = forward.ConvertField(earlier, to.Field, original.To.Field);
            if (JsonNode.DeepEquals(synced ?? from.Field.UnsetValue(), unpublished ?? from.Field.UnsetValue()))
                return earlier?.DeepClone();
        }

        return JsonNode.DeepEquals(unpublished, from.In(ValuesOf(oldRow)))
            ? to.In(ValuesOf(row))?.DeepClone()
            : converter.ConvertField(unpublished, from.Field, to.Field);
    }

    private void Put(JsonObject values, Slot slot, JsonNode? value)
    {
        if (slot.Holder?.Type is NestedType { Model: var model } && (value is not null || values[slot.Holder.Name] is not null))
        {
            var (old, holder) = (values[slot.Holder.Name], new JsonObject { [SystemFields.TypeTag] = model.Name });
            JsonNode? Kept(Field field) => old is null ? converter.ConvertField(null, null, field) : old[field.Name]?.DeepClone();
            bool StaysMissing(Field field) =>
                field.IsRequired && field != slot.Field && old is JsonObject kept && !kept.ContainsKey(field.Name);
            foreach (var field in model.Fields.Where(field => !StaysMissing(field)))
                field.Show(holder, field == slot.Field ? value : Kept(field));
            value = holder;
        }

        values.Remove(slot.Top.Name);
        if (value is not null)
            values[slot.Top.Name] = value;
    }

    private sealed record Reshaping(Collection Planned, List<Move> Moves, List<ColumnChange> Regaining);

    /// <summary>What lies beneath a layer before and after the sync, and the entry with that layer before it.</summary>
    private sealed record Sides(Entry OldBeneath, Entry OldEdited, Entry Beneath);
}
