using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Content.Queries;

/// <summary>Holds one entry's values against those of the others. It never says which other entry has them.</summary>
/// <param name="id">The entry's own.</param>
internal sealed class UniqueValues(Session session, Collection collection, string id, JsonObject values)
{
    public UniqueValues(Session session, Entry entry)
        : this(session, entry.Collection, entry.Id, entry.Values) { }

    public static QuoinException Taken(List<ValueError> errors) =>
        new(Failure.Conflict, errors[0].Code, ValueError.Summarize(errors)) { Errors = errors, ConcernsOneValue = true };

    /// <summary>Takes values out until none collides, and says whether it had to.</summary>
    public async Task<bool> DropTakenAsync()
    {
        var isDropped = false;
        foreach (var rule in collection.UniqueRules)
        {
            if (rule.Yielding is { } column && await IsTakenAsync(rule))
                isDropped |= values.Remove(column.Field.Name);
        }

        return isDropped;
    }

    public async Task RefuseTakenAsync(IReadOnlyCollection<Column> changed)
    {
        if (await ErrorsAsync(collection.UniqueRules.Where(rule => rule.Involves(changed))) is [_, ..] errors)
            throw Taken(errors);
    }

    public async Task<List<ValueError>> ErrorsAsync(IEnumerable<UniqueRule> rules)
    {
        var errors = new List<ValueError>();
        foreach (var rule in rules)
        {
            if (await IsTakenAsync(rule))
                errors.Add(new ValueError(rule.Columns is [var first, ..] ? first.Field.Name : "", rule.Code, MessageOf(rule)));
        }

        return errors;
    }

    /// <param name="layer">Of previewed rows, to look there instead.</param>
    public async Task<bool> IsTakenAsync(UniqueRule rule, string? layer = null)
    {
        var (cells, arguments) = (rule.CellsIn(values), new Arguments());
        if (!rule.CanCollide(cells))
            return false;

        List<string> conditions = [.. rule.Collides(cells, session.Dialect, arguments), $"id <> {arguments.Add(id)}"];
        if (layer is not null)
            conditions.Add($"layer = {arguments.Add(layer)}");
        var sql = $"SELECT id FROM {(layer is null ? collection.Table : collection.Preview.Name)} WHERE {string.Join(" AND ", conditions)}";
        return await session.FirstAsync(rows => rows.Text(0), sql, arguments.ToArray()) is not null;
    }

    private string MessageOf(UniqueRule rule) =>
        rule.Columns switch
        {
            [] => $"{collection.Name} is a singleton and has its entry already. Update that one.",
            [var only] => $"Another {collection.Name} has the value {Wording.Excerpt(JsonText.Write(values[only.Field.Name]))}"
                + $"{(rule.IgnoresCase ? ", in this or another case" : "")}. Choose a different one.",
            var all =>
                $"Another {collection.Name} has the same {Wording.List(all.Select(column => column.Field.Name), "and")}. Change one of them.",
        };
}
