using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Conversion;
using Quoin.Content.Migrations.Planning;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Text;

namespace Quoin.Content.Migrations;

/// <summary>The way from the schema in force to the next, before any row has been looked at.</summary>
internal sealed class Migration
{
    private readonly Dictionary<Model, bool> reshaped = [];

    private Migration(StoredSchema from, StoredSchema to, bool isUndo = false) => Correspondence = new Correspondence(from, to, isUndo);

    public Correspondence Correspondence { get; }

    public StoredSchema From => Correspondence.From;

    /// <summary>Its fields keep their columns. A field whose values turn out to change is moved to a new one when applied.</summary>
    public StoredSchema To => Correspondence.To;

    public IReadOnlyList<SourceFile> Sources { get; private init; } = [];

    public IReadOnlyList<Blocker> Conflicts { get; private init; } = [];

    /// <summary>For an undo: the sync that it reverts, from the returning schema to the one that the sync made.</summary>
    public Correspondence? Reverted { get; private init; }

    /// <summary>The schemas that it revives models and fields from, latest first.</summary>
    public IReadOnlyList<StoredSchema> Revives { get; private init; } = [];

    /// <summary>The sync that an undo after this migration would revert.</summary>
    public long? NextUndoTarget { get; private init; }

    public static async Task<Migration> ForSyncAsync(Session session, StoredSchema from, SyncRequest.To request, DateTime now)
    {
        var (ids, conflicts) = SchemaMatcher.Match(from, request.Schema, request.Revives ? RetiredNames.None : null);
        var retired = request.Revives ? await RetiredNames.LoadAsync(session, from, ids) : RetiredNames.None;
        if (retired.Schemas.Count > 0)
            (ids, conflicts) = SchemaMatcher.Match(from, request.Schema, retired);
        return new Migration(from, new StoredSchema(from.Version + 1, now, request.Schema, ids))
        {
            Sources = request.Sources,
            Conflicts = conflicts,
            Revives = [.. retired.Schemas.Where(past => ids.Revived?.ContainsValue(past.Version) == true)],
            NextUndoTarget = from.Version == 0 ? null : from.Version + 1,
        };
    }

    public static async Task<Migration> ForUndoAsync(Session session, StoredSchema from, DateTime now)
    {
        var history = await SyncLog.ListAsync(session);
        if (history.LastOrDefault()?.UndoTarget is not { } target)
            throw new QuoinException(Failure.Conflict, "nothing_to_undo", $"There is nothing to undo: {WhyNothingToUndo(history)}");

        var (before, synced) = (await SyncLog.LoadAsync(session, target - 1), await SyncLog.LoadAsync(session, target));
        var to = new StoredSchema(from.Version + 1, now, before.Schema, ReturningIds(before.Ids, synced.Ids, from.Ids));
        return new Migration(from, to, isUndo: true)
        {
            Sources = await SyncLog.SourcesAsync(session, before.Version),
            Reverted = new Correspondence(to, synced),
            NextUndoTarget = history.Find(sync => sync.Version == before.Version)?.UndoTarget,
        };
    }

    /// <summary>Ids are handed out in order, so one that the schema in force has not reached names nothing in the database yet.</summary>
    public bool IsNew(long id) => id >= From.Ids.NextId;

    /// <summary>Whether the values of a field of the schema in force go nowhere.</summary>
    public bool Removes(Field field) => Correspondence.After(field) is null && !Correspondence.Moves.Empties(null, field);

    /// <summary>The rules that the model's stored values have never been held against.</summary>
    public IEnumerable<object> AddedRules(Model next) =>
        Correspondence.Before(next) is { } old
            ? RuleChange.Between(old, next, Correspondence).Where(change => change.IsAdded).Select(change => change.Rule)
            : RuleChange.AllOf(next);

    /// <summary>Where a column's values come from, whether or not they change.</summary>
    public ColumnChange ChangeOf(Collection collection, Column target)
    {
        var current = From.Find(collection.TableId)?.Columns ?? [];
        var source = current.FirstOrDefault(column => column.FieldId == target.FieldId);
        var arriving = Correspondence.Moves.In(collection.Model).FindAll(move => move.To.Top == target.Field);
        return new ColumnChange(target, source, Restores: Reverted is not null && target.Id != source?.Id)
        {
            RevivedFrom =
            [
                .. from past in Revives
                let column = Reviver.SourceOf(past, Correspondence, collection, target)
                where column is not null
                select (past.Version, column),
            ],
            MovedFrom = arriving is [] ? [] : [.. current.Where(column => arriving.Exists(move => move.From.Top == column.Field))],
        };
    }

    public List<ColumnChange> ChangesOf(Collection collection)
    {
        var changes = collection.Columns.Select(column => ChangeOf(collection, column));
        if (From.Find(collection.TableId) is not null || Correspondence.RevivedFrom(collection.Model) is not null)
            return [.. changes.Where(NeedsRows)];

        // A collection that returns is as it was, but what it refers to may have been deleted, and it may have been revived in between.
        return [.. changes.Where(change => change.Restores && (change.Target.HoldsReferences || change.Target.Field.IsUnique))];
    }

    private bool NeedsRows(ColumnChange change) =>
        change switch
        {
            { Restores: true } or { MovedFrom: [_, ..] } or { RevivedFrom: [_, ..] } => true,
            { Source: { } source, Target: var target } => source.Type != target.Type || MayChange(source.Field, target.Field),
            _ => change.Target.Field.IsRequired || change.Target.Field.Default is not null,
        };

    /// <summary>A field that the sync left in its column stays in the one that it has now, which a later undo may have replaced.</summary>
    private static SchemaIds ReturningIds(SchemaIds before, SchemaIds synced, SchemaIds current)
    {
        static Dictionary<long, long?> Columns(SchemaIds ids) =>
            ids.Models.Values.SelectMany(model => model.Fields.Values).ToDictionary(field => field.Id, field => field.Column);
        var (syncedColumns, currentColumns) = (Columns(synced), Columns(current));
        FieldIds Returning(FieldIds field) =>
            field.Column is not null && syncedColumns.GetValueOrDefault(field.Id) == field.Column
                ? field with
                {
                    Column = currentColumns[field.Id],
                }
                : field;

        return new SchemaIds(
            current.NextId,
            before.Models.ToDictionary(
                model => model.Key,
                model => model.Value with { Fields = model.Value.Fields.ToDictionary(field => field.Key, field => Returning(field.Value)) }
            )
        );
    }

    /// <summary>Whether any value of the field could change or become invalid. Where none can, no row is read.</summary>
    private bool MayChange(Field old, Field next) =>
        MayChangeItself(old, next) || old.Type.Reachable().Any(type => type is NestedType nested && IsReshaped(nested.Model));

    private bool MayChangeItself(Field old, Field next) =>
        new TypeChange(old.Type, next.Type, Correspondence).CanAlterValues
        || (next.IsRequired && !old.IsRequired)
        || (next.TakesEmptyAsUnset && !old.TakesEmptyAsUnset)
        || (old.TakesEmptyAsUnset && !next.TakesEmptyAsUnset)
        || ConstraintChange.Between(old, next).Any(change => change.IsTighter);

    /// <summary>Nested values are stored as they read, names and all, so whatever shows in a read counts.</summary>
    private bool IsReshaped(Model old)
    {
        if (reshaped.TryGetValue(old, out var known))
            return known;
        if (
            Correspondence.After(old) is not { } next
            || next.Name != old.Name
            || AddedRules(next).Any()
            || Correspondence.Moves.In(next) is [_, ..]
        )
            return reshaped[old] = true;

        var shown = next
            .Fields.Where(field =>
                Correspondence.Before(field) is not null
                || field is not { IsRequired: false, Default: null, UnsetReads: UnsetReading.LeftOut }
            )
            .ToList();
        return reshaped[old] =
            shown.Count != old.Fields.Count
            || old.Fields.Zip(shown)
                .Any(pair =>
                    Correspondence.After(pair.First) != pair.Second
                    || pair.First.Name != pair.Second.Name
                    || pair.First.UnsetReads != pair.Second.UnsetReads
                    || !JsonNode.DeepEquals(pair.First.UnsetValue(), pair.Second.UnsetValue())
                    || MayChangeItself(pair.First, pair.Second)
                );
    }

    private static string WhyNothingToUndo(List<SyncRecord> history)
    {
        if (history.Exists(sync => sync.Kind == SyncRecord.Purge))
            return "a purge erased what the earlier schemas need.";
        return history.Count == 0 ? "no schema has been applied yet." : "this is the first schema that the database had.";
    }
}
