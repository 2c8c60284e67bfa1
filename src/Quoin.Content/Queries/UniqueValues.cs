using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Content.Queries;

internal static class UniqueValues
{
    public static QuoinException Taken(List<ValueError> errors) =>
        new(Failure.Conflict, "not_unique", ValueError.Summarize(errors)) { Errors = errors, ConcernsOneValue = true };

    /// <summary>Takes them out of the values, and says whether there were any.</summary>
    public static async Task<bool> DropTakenAsync(Session session, Collection collection, string id, JsonObject values)
    {
        var taken = await TakenAsync(session, collection, id, values, collection.Columns);
        taken.ForEach(error => values.Remove(error.Path));
        return taken.Count > 0;
    }

    public static async Task RefuseTakenAsync(
        Session session,
        Collection collection,
        string id,
        JsonObject values,
        IEnumerable<Column> columns
    )
    {
        if (await TakenAsync(session, collection, id, values, columns) is [_, ..] errors)
            throw Taken(errors);
    }

    /// <summary>An error for each of these columns whose unique value another entry has. It does not say which entry.</summary>
    public static async Task<List<ValueError>> TakenAsync(
        Session session,
        Collection collection,
        string id,
        JsonObject values,
        IEnumerable<Column> columns
    )
    {
        var errors = new List<ValueError>();
        foreach (var column in columns.Where(column => column.Field.IsUnique))
        {
            var value = values[column.Field.Name];
            var cell = Cell.From(value, column.Type);
            if (!FieldIndexes.CanCollide(column.Field, cell))
                continue;

            var arguments = new Arguments();
            var sameValue = new ColumnKey(column, session.Dialect).Compare("=", cell, arguments);
            var sql = $"SELECT id FROM {collection.Table} WHERE {sameValue} AND {FieldIndexes.IsSet(column)} AND id <> {arguments.Add(id)}";
            if (await session.FirstAsync(rows => rows.Text(0), sql, arguments.ToArray()) is null)
                continue;

            var message = $"Another {collection.Name} has the value {Wording.Excerpt(JsonText.Write(value))}. Choose a different one.";
            errors.Add(new ValueError(column.Field.Name, "not_unique", message));
        }
        return errors;
    }
}
