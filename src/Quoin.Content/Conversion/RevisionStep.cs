using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Schema.Models;

namespace Quoin.Content.Conversion;

/// <summary>What one sync, or its undo, does to a revision's values.</summary>
internal sealed class RevisionStep(StoredSchema from, StoredSchema to)
{
    private readonly ValueConverter converter = new(
        new Correspondence(from, to, isUndo: to.Version < from.Version),
        new Findings(),
        to.AppliedAt
    )
    {
        LeavesGaps = to.Version < from.Version,
    };

    public StoredSchema From => from;

    public StoredSchema To => to;

    /// <summary>The schemas that it revives fields from, latest first.</summary>
    public List<StoredSchema> Revives { get; init; } = [];

    private List<Reviver> Revivers => field ??= Revives.ConvertAll(past => new Reviver(past, converter));

    private ValueRestorer Restorer =>
        field ??= new(new ValueConverter(new Correspondence(to, from), new Findings(), from.AppliedAt), converter);

    /// <summary>Also returns the names, before this step, of the fields that it took something from.</summary>
    /// <param name="dropped">By column, what earlier steps left behind. Undoing a revival and then its removal brings the same column back.</param>
    public (JsonObject Values, List<string> Harmed) Apply(
        JsonObject values,
        long tableId,
        RetiredCells? cells,
        Dictionary<long, JsonNode?> dropped
    )
    {
        foreach (var column in from.Find(tableId)?.Columns ?? [])
            dropped[column.Id] = values[column.Field.Name];
        var formerColumns = (from.Find(tableId)?.Columns ?? []).ToDictionary(column => column.FieldId);
        var returning = to.Version < from.Version && cells?.Born < from.Version ? cells.Cells : null;
        var (converted, harmed) = (new JsonObject(), new List<string>());
        if (to.Find(tableId) is not { Model: var model } collection)
            return (converted, [.. formerColumns.Values.Select(removed => removed.Field.Name)]);

        JsonNode? Given(Field field) => values[field.Name];
        var members = new MemberConverter(converter, model, Given);
        foreach (var column in collection.Columns)
        {
            formerColumns.Remove(column.FieldId, out var former);
            var losses = converter.Findings.Losses;
            var value =
                returning is not null && column.Id != former?.Id
                    ? Restorer.Restore(model, column.Field, returning[column.Name], Given)
                    : members.ValueOf(column.Field);
            if (former is null && to.Version < from.Version && dropped.TryGetValue(column.Id, out var kept))
                value = kept?.DeepClone();
            if (value is not null)
                converted[column.Field.Name] = value;
            if (converter.Findings.Losses > losses)
                harmed.AddRange(SourcesOf(column.Field, model).Select(source => source.Name));
        }
        var removed = formerColumns
            .Values.Select(column => column.Field)
            .Where(field => !converter.Correspondence.Moves.Empties(null, field));
        return (converted, [.. harmed, .. removed.Select(field => field.Name)]);
    }

    /// <summary>Adds to this step's result what the revision had under the schemas that it revives from.</summary>
    /// <param name="earlier">The revision under each version that it has come through.</param>
    public void Revive(JsonObject values, long tableId, Dictionary<long, JsonObject> earlier, RetiredCells? cells)
    {
        if (Revives is [] || to.Find(tableId) is not { } collection)
            return;

        foreach (var (past, reviver) in Revives.Zip(Revivers))
        {
            foreach (var column in collection.Columns)
            {
                if (Reviver.SourceOf(past, converter.Correspondence, collection, column) is not { } source)
                    continue;
                var retired = earlier.TryGetValue(past.Version, out var then) ? then[source.Field.Name] : cells?.Cells[source.Name];
                if (retired is null && then is null)
                    continue;

                values.Remove(column.Field.Name, out var present);
                if (reviver.Apply(present, retired, source.Field, column.Field) is { } value)
                    values[column.Field.Name] = value;
            }
        }
    }

    /// <summary>The same values, under the names that their fields have after this step.</summary>
    public Dictionary<string, string> Rename(Dictionary<string, string> byName, long tableId)
    {
        var renamed = new Dictionary<string, string>();
        var model = to.Find(tableId)?.Model;
        foreach (var field in model?.Fields ?? [])
        {
            if (
                SourcesOf(field, model).Select(source => byName.GetValueOrDefault(source.Name)).OfType<string>().FirstOrDefault() is
                { } value
            )
                renamed[field.Name] = value;
        }
        return renamed;
    }

    /// <summary>The fields before this step that a field's value is made from.</summary>
    private IEnumerable<Field> SourcesOf(Field field, Model? owner)
    {
        var moves = owner is null ? [] : converter.Correspondence.Moves.In(owner);
        return moves
            .Where(move => move.To.Top == field)
            .Select(move => move.From.Top)
            .Prepend(converter.Correspondence.Before(field))
            .OfType<Field>();
    }
}
