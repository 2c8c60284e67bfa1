using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Conversion;
using Quoin.Content.Revisions;
using Quoin.Schema.Models;

namespace Quoin.Content.Migrations;

/// <summary>Unpublished changes are converted when they are read, so they never block a sync. Those that would suffer are reported.</summary>
/// <param name="view">Under the schema in force.</param>
internal sealed class DraftAssessment(StoreView view, Migration migration, Findings findings)
{
    private readonly Correspondence correspondence = migration.Correspondence;

    public async Task RunAsync()
    {
        foreach (var collection in migration.From.Collections)
        {
            if (migration.To.Find(collection.TableId) is not { } next)
                continue;

            var changes = migration.ChangesOf(next);
            var read = changes.SelectMany(change => change.MovedFrom.Append(change.Source)).OfType<Column>();
            var watched = collection.Columns.Where(column => migration.Removes(column.Field)).Union(read).ToList();
            var checks = migration.AddedRules(next.Model).OfType<Check>().ToList();
            if (watched.Count + checks.Count == 0)
                continue;

            var drafts = new Drafts(view);
            await foreach (var layers in drafts.AllAsync(collection))
            {
                var entry = await drafts.WorkingCopyAsync(layers);
                var fields = (layers.Incomplete?.Fields ?? []).UnionBy(layers.Draft?.Fields ?? [], pair => pair.Key).ToDictionary();
                if (fields.Count == 0 && layers.Draft is null)
                    continue;

                var draft = new Draft(entry.Revision, entry.UpdatedAt, fields);
                foreach (var column in draft.ColumnsOf(collection).Intersect(watched))
                {
                    if (
                        entry.Values[column.Field.Name] is { } value
                        && Suffers(entry, column.Field, next.Model)
                        && !await ReturnsAsWrittenAsync(entry, column, draft)
                    )
                        Report(next.Model, entry, value).Lost++;
                }

                if (checks.Find(check => Converted(entry, next).ToChecked().Breaks(check)) is { } broken)
                    Report(next.Model, entry, broken.Message);
            }
        }
    }

    private MeasuredEffect Report(Model model, Entry entry, JsonNode example)
    {
        var effect = findings.Of(model, Aspect.Unpublished);
        effect.Touch(entry.Id);
        effect.Illustrate(entry.Id, () => MeasuredEffect.Show(example));
        return effect;
    }

    private ValueConverter NewConverter() => new(correspondence, new Findings(), migration.To.AppliedAt);

    private Entry Converted(Entry entry, Collection next)
    {
        var members = new MemberConverter(NewConverter(), next.Model, field => entry.Values[field.Name]);
        var values = next.Model.Fields.Select(field => KeyValuePair.Create(field.Name, members.ValueOf(field)));
        return entry with { Collection = next, Values = new JsonObject(values.Where(pair => pair.Value is not null)) };
    }

    private bool Suffers(Entry entry, Field field, Model next)
    {
        var converter = NewConverter();
        if (correspondence.After(field) is { } continued)
            converter.ConvertField(entry.Values[field.Name], field, continued);
        foreach (var (from, to, _) in correspondence.Moves.In(next).Where(move => move.From.Top == field))
            converter.ConvertField(from.In(own => entry.Values[own.Name]), from.Field, to.Field);
        return migration.Removes(field) || converter.Findings.ShowsHarm;
    }

    /// <summary>An undo leaves whole what was written before the sync that it reverts.</summary>
    private async Task<bool> ReturnsAsWrittenAsync(Entry entry, Column column, Draft draft) =>
        migration.Reverted is { } reverted
        && !migration.Removes(column.Field)
        && (await History.StoredAsync(view.Session, entry.Id, draft.Fields[column.FieldId])).Version < reverted.To.Version;
}
