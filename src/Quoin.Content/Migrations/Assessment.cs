using Quoin.Content.Catalog;
using Quoin.Content.Conversion;
using Quoin.Content.Migrations.Planning;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Text;

namespace Quoin.Content.Migrations;

/// <summary>A migration held against the actual rows. It changes nothing.</summary>
internal sealed class Assessment(Session session, Migration migration, Action<Progress>? progress)
{
    private readonly Findings findings = new();

    /// <summary>The changes that need a column filled, for each collection that has any.</summary>
    public Dictionary<Collection, List<ColumnChange>> Rewrites { get; } = [];

    /// <summary>Reads the rows whose values may change or become invalid.</summary>
    public async Task CheckRowsAsync()
    {
        foreach (var collection in migration.To.Collections)
        {
            await new RuleAssessment(session, migration, collection, findings).RunAsync(progress);
            if (migration.ChangesOf(collection) is not [_, ..] changes)
                continue;

            var differs = changes
                .Select(change => !change.Restores && change.Source is { } source && source.Type != change.Target.Type)
                .ToArray();
            var unique = collection.UniqueRules.Where(rule => changes.Exists(change => change.Target.Field == rule.Source));
            var duplicates = new DuplicateFinder(session, [.. unique], changes);
            await duplicates.BeginAsync();
            await new RowPass(session, migration, collection, changes).RunAsync(findings, $"Checking {collection.Name}", progress, batch =>
            {
                for (var i = 0; i < differs.Length; i++)
                    differs[i] |= batch.Differs[i];
                return duplicates.AddAsync(batch);
            });
            await duplicates.ReportAsync(findings);

            if (differs.Contains(true))
                Rewrites[collection] = [.. changes.Where((_, i) => differs[i])];
        }
    }

    /// <summary>Counts what removals retire. That reads whole tables and decides nothing, so it stays outside the sync's transaction.</summary>
    public async Task CountRemovalsAsync()
    {
        foreach (var collection in migration.From.Collections)
        {
            if (migration.To.Find(collection.TableId) is null)
            {
                await CountAsync(
                    collection.Model,
                    collection,
                    collection.Columns.Count > 0 ? collection.Columns[0] : Collection.IdColumn,
                    "1 = 1"
                );
                continue;
            }
            foreach (var column in collection.Columns.Where(column => migration.Removes(column.Field)))
                await CountAsync(column.Field, collection, column, $"{column.Name} IS NOT NULL");
        }
    }

    /// <inheritdoc cref="DraftAssessment"/>
    public Task CheckUnpublishedAsync(Store store) =>
        new DraftAssessment(new StoreView(store, session, migration.From), migration, findings).RunAsync();

    public Plan ToPlan() =>
        new(
            new SchemaDiff(migration.Correspondence, findings).Steps(),
            [
                .. migration.Conflicts,
                .. new MoveSteps(migration.Correspondence, findings).Blockers(),
                .. findings.Breaches.Select(breach => BlockerOf(breach.Subject, breach.Flaw, breach.Effect)),
            ],
            Applied: false,
            migration.From.Version
        );

    private Blocker BlockerOf(object subject, Flaw flaw, MeasuredEffect effect)
    {
        var model = migration.To.Schema.Models.First(model =>
            model == subject || model.Fields.Contains(subject) || model.Checks.Contains(subject) || model.Indexes.Contains(subject)
        );
        var field = subject switch
        {
            Check check => check.PlaceIn(model).ElementAtOrDefault(0),
            CompoundIndex index => index.Fields[0],
            _ => (subject as Field)?.Name,
        };
        var description =
            $"{model.Name}{(field is null ? "" : $".{field}")} would be invalid in {Wording.Entries(effect.Affected)}. {flaw.Message}";
        return new Blocker(model.Name, field, flaw.Code, description, effect.Affected, effect.Examples);
    }

    private async Task CountAsync(object subject, Collection collection, Column shown, string condition)
    {
        progress?.Invoke(new Progress($"Counting {collection.Name}"));
        var effect = findings.Of(subject, Aspect.Removal);
        var count = await session.NumberAsync($"SELECT count(*) FROM {collection.Table} WHERE {condition}");
        if (count == 0)
            return;

        effect.Affected += count;
        effect.Lost += count;
        effect.Examples.AddRange(
            await session.ListAsync(
                rows => new Example(rows.Text(0), MeasuredEffect.Show(rows.Cell(1, shown.Type).ToJson())),
                $"SELECT id, {shown.Name} AS shown FROM {collection.Table} WHERE {condition} ORDER BY id LIMIT {MeasuredEffect.UsualExamples}"
            )
        );
    }
}
