using System.Buffers.Text;
using System.Text;
using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Values;

namespace Quoin.Content.Queries;

/// <summary>A total order of a collection, and the cursors into it. A cursor holds the last row's keys, so depth costs nothing.</summary>
internal sealed class Ordering
{
    /// <summary>A longer text would not fit into a URL, so the cursor leaves it to be looked up by the row's id.</summary>
    private const int LongestCursorText = 600;

    private readonly List<(ColumnKey Key, bool IsDescending)> keys = [];
    private readonly Collection collection;

    public Ordering(Collection collection, string? orderBy, SqlDialect dialect)
    {
        this.collection = collection;
        var terms = orderBy?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];
        if (terms.Length > Limits.SortFields)
            throw BadQuery.At("orderBy", "too_many_terms", $"Sort by at most {Limits.SortFields} fields.");

        foreach (var term in terms)
        {
            var column = collection.Require(term[0] is '-' or '+' ? term[1..] : term, "orderBy");
            if (column.Type == ColumnType.Json)
                throw BadQuery.At("orderBy", "unsortable", $"{column.Field.Name} is {column.Field.Type}, which has no order. Sort by text, a number or a date.");
            Add(column, term[0] == '-');
        }

        // Ids are ordered by time, so this breaks ties by id. The date comes first for the sake of imported ids, which are not.
        var tiesDescend = keys is [.., { IsDescending: true }];
        Add(Collection.CreatedAtColumn, tiesDescend);
        Add(Collection.IdColumn, tiesDescend);

        void Add(Column column, bool isDescending)
        {
            if (!keys.Exists(key => key.Key.Column == column || key.Key.Column == Collection.IdColumn))
                keys.Add((new ColumnKey(column, dialect), isDescending));
        }
    }

    /// <summary>The columns that a cursor is made from. The last is the id.</summary>
    public IEnumerable<Column> Columns => keys.Select(key => key.Key.Column);

    public string Sql => string.Join(", ", keys.SelectMany(key => key.Key.SortTerms(key.Key.Whole).Select(term => key.IsDescending ? $"{term} DESC" : term)));

    /// <summary>Names the columns, so a cursor outlives a rename but not a change of type.</summary>
    private string Signature => $"{collection.TableId}:{string.Join(',', keys.Select(key => (key.IsDescending ? "-" : "") + key.Key.Column.Name))}";

    public static QuoinException BadCursor() =>
        BadQuery.At("cursor", "bad_cursor", "This is not the nextCursor of a list with this order. Start again without a cursor.");

    public static string Encode(JsonArray cursor) => Base64Url.EncodeToString(Encoding.UTF8.GetBytes(JsonText.Write(cursor)));

    public static JsonArray Decode(string cursor)
    {
        try
        {
            return JsonText.Parse(Base64Url.DecodeFromChars(cursor), "The cursor") as JsonArray ?? throw BadCursor();
        }
        catch (Exception error) when (error is FormatException or QuoinException)
        {
            throw BadCursor();
        }
    }

    public string CursorOf(IEnumerable<Cell> cells) =>
        Encode([Signature, .. cells.Select(cell => cell.Value is string { Length: > LongestCursorText } ? new JsonObject() : cell.ToJson())]);

    /// <summary>The condition for the rows after the cursor.</summary>
    /// <param name="visible">The condition for the rows that the reader may know of.</param>
    public async Task<string> AfterAsync(string cursor, string visible, Session session, Arguments arguments)
    {
        var parts = Decode(cursor);
        if (parts.Count != keys.Count + 1 || parts[0].AsText() != Signature)
            throw BadCursor();

        // Keys that run the same way are compared as one row value, which an index can seek to.
        var runs = new List<(List<string> Terms, List<string> Operands, bool IsDescending)>();
        foreach (var ((key, isDescending), part) in keys.Zip(parts.Skip(1)))
        {
            var value = part is JsonObject ? await LookUpAsync(key.Column, ToCell(parts[^1], Collection.IdColumn), visible, session) : ToCell(part, key.Column);
            if (runs is [] || runs[^1].IsDescending != isDescending)
                runs.Add(([], [], isDescending));
            runs[^1].Terms.AddRange(key.SortTerms(key.Whole));
            runs[^1].Operands.AddRange(key.SortTerms(key.Operand(value, arguments)));
        }

        string? after = null;
        foreach (var (terms, operands, isDescending) in Enumerable.Reverse(runs))
        {
            var (left, right, beyond) = ($"({string.Join(", ", terms)})", $"({string.Join(", ", operands)})", isDescending ? "<" : ">");
            after = after is null ? $"{left} {beyond} {right}" : $"{left} {beyond}= {right} AND ({left} {beyond} {right} OR ({after}))";
        }
        return after ?? WhereCompiler.Always;
    }

    private static Cell ToCell(JsonNode? part, Column column)
    {
        if (part is null)
            return column.IsSystem ? throw BadCursor() : new Cell(column.Type, null);
        var (value, flaw) = ScalarRules.Read(part, new ScalarType(column.Field.Type.Primitive ?? Scalar.String));
        return flaw is null ? Cell.From(value, column.Type) : throw BadCursor();
    }

    private async Task<Cell> LookUpAsync(Column column, Cell id, string visible, Session session) =>
        await session.FirstAsync<Cell?>(rows => rows.Cell(0, column.Type), $"SELECT {column.Name} FROM {collection.Table} WHERE id = $1 AND {visible}", id)
        ?? throw BadQuery.At("cursor", "bad_cursor", "The entry at this cursor is gone. Start again without a cursor.");
}
