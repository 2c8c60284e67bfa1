using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Conversion;
using Quoin.Content.Entries;
using Quoin.Content.Revisions;
using Quoin.Schema.Models;

namespace Quoin.Content.Migrations;

/// <summary>
/// Unpublished changes are kept by field, so a value that moves to another field would lose its mark, or bring along whatever else its
/// revision had there. Each entry that this would happen to gets one more unpublished revision.
/// </summary>
/// <param name="after">Under the migration's result, which has just been logged.</param>
internal sealed class MovedDrafts(Migration migration, StoreView after, string actor)
{
    private readonly Drafts draftsBefore = new(after with { Schema = migration.From });
    private readonly Drafts draftsAfter = new(after);
    private readonly EntryRows rows = new(after, actor, listener: null);
    private readonly ValueConverter converter = new(migration.Correspondence, new Findings(), after.Schema.AppliedAt) { LeavesGaps = true };

    public async Task RunAsync()
    {
        foreach (var collection in after.Schema.Collections)
        {
            if (
                migration.Correspondence.Moves.In(collection.Model) is not [_, ..] moves
                || migration.From.Find(collection.TableId) is not { } old
            )
                continue;

            await foreach (var (edited, draft) in draftsBefore.AllAsync(old))
            {
                if (await rows.LockAsync(old, edited.Id) is { } oldRow && await rows.LockAsync(collection, edited.Id) is { } row)
                    await CarryAsync(moves, oldRow, edited, row, draft);
            }
        }
    }

    private static FieldValues ValuesOf(Entry entry) => field => entry.Values[field.Name];

    private async Task CarryAsync(List<Move> moves, Entry oldRow, Entry oldEdited, Entry row, Draft draft)
    {
        var shown = await draftsAfter.ApplyAsync(row, draft);
        var values = shown.Values.DeepClone().AsObject();
        foreach (var (from, to, _) in moves)
        {
            var unpublished = from.In(ValuesOf(oldEdited));
            var isChanged = !JsonNode.DeepEquals(unpublished, from.In(ValuesOf(oldRow)));
            Put(values, to, isChanged ? converter.ConvertField(unpublished, from.Field, to.Field) : to.In(ValuesOf(row))?.DeepClone());
        }

        List<Column> changed =
        [
            .. row.Collection.Columns.Where(column => !JsonNode.DeepEquals(values[column.Field.Name], shown.Values[column.Field.Name])),
        ];
        if (changed.Count == 0)
            return;

        var entry = Drafts.NextRevision(shown with { Values = values }, draft);
        await rows.RecordUnpublishedAsync(entry);
        await draftsAfter.SaveAsync(row, entry, draft, changed);
    }

    private void Put(JsonObject values, Slot slot, JsonNode? value)
    {
        if (slot.Holder?.Type is NestedType { Model: var model } && (value is not null || values[slot.Holder.Name] is not null))
        {
            var (old, holder) = (values[slot.Holder.Name], new JsonObject { [SystemFields.TypeTag] = model.Name });
            JsonNode? Kept(Field field) => old is null ? converter.ConvertField(null, null, field) : old[field.Name]?.DeepClone();
            foreach (var field in model.Fields)
                field.Show(holder, field == slot.Field ? value : Kept(field));
            value = holder;
        }

        values.Remove(slot.Top.Name);
        if (value is not null)
            values[slot.Top.Name] = value;
    }
}
