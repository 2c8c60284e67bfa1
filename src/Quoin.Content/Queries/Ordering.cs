using System.Buffers.Text;
using System.Text;
using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;
using Quoin.Schema.Values;

namespace Quoin.Content.Queries;

/// <summary>The rows of a list that an index can reach by one seek, and their order.</summary>
internal sealed record KeyRange(Func<Arguments, string> Condition, SortOrder Order);

/// <summary>A total order of a collection, and the cursors into it. A cursor holds the last row's keys, so depth costs nothing.</summary>
internal sealed class Ordering
{
    /// <summary>A longer text would not fit into a URL, so the cursor leaves it to be looked up by the row's id.</summary>
    private const int LongestCursorText = 600;

    private static readonly Column Score = new(new Field("score", ScalarType.Float), "score");

    private readonly List<(ColumnKey Key, bool IsDescending)> keys = [];
    private readonly Collection collection;
    private readonly PathSql paths;

    /// <param name="isScored">The rows come from a search, and without terms the best come first.</param>
    public Ordering(QueryScope scope, EntryQuery query, bool isScored)
    {
        (collection, paths) = (scope.Collection, new PathSql(scope));
        var terms = query.OrderBy;

        if (terms.Count > Limits.SortFields)
            throw BadQuery.At("orderBy", "too_many_terms", $"Sort by at most {Limits.SortFields} fields.");

        foreach (var term in terms)
        {
            var column = ColumnOf(term[0] is '-' or '+' ? term[1..] : term, scope.Schema);
            if (column.Type == ColumnType.Json)
                throw BadQuery.At(
                    "orderBy",
                    "unsortable",
                    $"{column.Field.Name} is {column.Field.Type}, which has no order. Sort by text, a number or a date."
                );
            Add(column, term[0] == '-');
        }

        if (isScored && terms.Count == 0)
            Add(Score, isDescending: false);

        // Ids are ordered by time, so this breaks ties by id. The date comes first for the sake of imported ids, which are not.
        var tiesDescend = keys is [.., { IsDescending: true }];
        Add(Collection.CreatedAtColumn, tiesDescend);
        Add(Collection.IdColumn, tiesDescend);

        void Add(Column column, bool isDescending)
        {
            var isNatural = query.IsNatural && column is { Type: ColumnType.Text, IsSystem: false };
            if (!keys.Exists(key => key.Key.Column == column || key.Key.Column == Collection.IdColumn))
                keys.Add((new ColumnKey(column, scope.Dialect, isNatural), isDescending));
        }
    }

    /// <summary>The columns that a cursor is made from. The last is the id.</summary>
    public IEnumerable<Column> Columns => keys.Select(key => key.Key.Column);

    public SortOrder Order => OrderFrom(0);

    public bool IsRanked => keys[0].Key.Column == Score;

    public bool IsIndexed => keys[0].Key.IsIndexed;

    /// <summary>All rows, for a list with no cursor.</summary>
    public KeyRange Start =>
        new(_ => IsIndexed && keys[0].Key.Column != Collection.CreatedAtColumn ? keys[0].Key.FromLowest : WhereCompiler.Always, Order);

    /// <summary>Names the columns, so a cursor outlives a rename but not a change of type.</summary>
    private string Signature =>
        $"{collection.TableId}:{string.Join(',', keys.Select(key => (key.IsDescending ? "-" : "") + NameOf(key.Key)))}";

    private static string Encode(JsonArray cursor) => Base64Url.EncodeToString(Encoding.UTF8.GetBytes(JsonText.Write(cursor)));

    private static JsonArray Decode(string cursor)
    {
        try
        {
            return JsonText.Parse(Base64Url.DecodeFromChars(cursor), "The cursor") as JsonArray ?? throw BadQuery.BadCursor();
        }
        catch (Exception error) when (error is FormatException or QuoinException)
        {
            throw BadQuery.BadCursor();
        }
    }

    /// <summary>A ranked list's cursor from a server of format 2, which a client may still hold, is an offset.</summary>
    public long? OffsetIn(string? cursor) =>
        IsRanked
        && cursor is not null
        && Decode(cursor) is [var kind, var offset]
        && kind.AsText() == "ranked"
        && offset.AsNumber() is >= 0 and < int.MaxValue and var number
            ? (long)number
            : null;

    public string CursorOf(IEnumerable<Cell> cells) =>
        Encode([
            Signature,
            .. cells.Select(cell => cell.Value is string { Length: > LongestCursorText } ? new JsonObject() : cell.ToJson()),
        ]);

    /// <summary>
    /// The rows after the cursor, as ranges to read in turn: those that tie with it on every key of the user's, then
    /// on all but the last, and so on. An index can seek to each of them, but not to their union.
    /// </summary>
    /// <param name="sources">The rows that the reader may know of.</param>
    public async Task<List<KeyRange>> AfterAsync(string cursor, RowSource[] sources, Session session)
    {
        var parts = Decode(cursor);
        if (parts.Count != keys.Count + 1 || parts[0].AsText() != Signature)
            throw BadQuery.BadCursor();

        var values = new List<Cell>();
        foreach (var ((key, _), part) in keys.Zip(parts.Skip(1)))
            values.Add(
                part is JsonObject && key.Column.Type == ColumnType.Text
                    ? await LookUpAsync(key.Column, ToCell(parts[^1], Collection.IdColumn), sources, session)
                    : ToCell(part, key.Column)
            );

        // The date and the id are plain columns, which both engines can seek to as one row value.
        var tail =
            keys is [.., var date, var id] && date.Key.Column == Collection.CreatedAtColumn && date.IsDescending == id.IsDescending
                ? keys.Count - 2
                : keys.Count - 1;
        string Condition(int tied, Arguments arguments)
        {
            var beyond = keys[tied].IsDescending ? "<" : ">";
            return string.Concat(Enumerable.Range(0, tied).Select(i => $"{keys[i].Key.Compare("=", values[i], arguments)} AND "))
                + (
                    tied == keys.Count - 2 && tied == tail
                        ? $"(created_at, id) {beyond} ({arguments.Add(values[^2])}, {arguments.Add(values[^1])})"
                        : keys[tied].Key.Compare(beyond, values[tied], arguments)
                );
        }
        return
        [
            .. Enumerable
                .Range(0, tail + 1)
                .Reverse()
                .Select(tied => new KeyRange(arguments => Condition(tied, arguments), OrderFrom(tied))),
        ];
    }

    /// <summary>The ranges as one, for where no index would help or rows have to be skipped across them.</summary>
    public KeyRange Join(List<KeyRange> ranges) =>
        new(arguments => WhereCompiler.Join("OR", ranges.ConvertAll(range => $"({range.Condition(arguments)})")), Order);

    private static string NameOf(ColumnKey key) =>
        (key.IsNatural ? "~" : "") + (key.Column.Id == Column.Computed ? $"{key.Column.Field.Name}:{key.Column.Type}" : key.Column.Name);

    private Column ColumnOf(string path, StoredSchema schema)
    {
        if (!path.Contains('.') && collection.Model.FindInverse(path) is null)
            return collection.Require(path, "orderBy");

        var (start, way) = new FieldPath(schema, path, "orderBy").From(collection);
        if (way.CrossesList)
            throw BadQuery.At("orderBy", "unsortable", $"{path} goes through a list, so an entry can have many values there.");
        if (way.Ends.Select(end => end.Type).DistinctBy(Cell.TypeFor).ToList() is not [var type])
            throw BadQuery.At("orderBy", "unsortable", $"{path} has different types in the members of its union.");
        return new Column(new Field(path, type) { UnsetReads = UnsetReading.Null }, paths.Value(start, way), Column.Computed);
    }

    private SortOrder OrderFrom(int first) =>
        new([.. keys.Skip(first).SelectMany(key => key.Key.SortTerms.Select(term => (term, key.IsDescending)))]);

    private static Cell ToCell(JsonNode? part, Column column)
    {
        if (part is null)
            return column.IsSystem ? throw BadQuery.BadCursor() : new Cell(column.Type, null);
        var (value, flaw) = ScalarRules.Read(part, new ScalarType(column.Field.Type.Primitive ?? KnownScalars.String));
        return flaw is null ? Cell.From(value, column.Type) : throw BadQuery.BadCursor();
    }

    private static async Task<Cell> LookUpAsync(Column column, Cell id, RowSource[] sources, Session session) =>
        await session.FirstAsync<Cell?>(
            rows => rows.Cell(0, column.Type),
            Lens.Union(sources, source => $"SELECT {column.Name} FROM {source.From} WHERE id = $1 AND {source.Condition}"),
            id
        ) ?? throw BadQuery.At("cursor", "bad_cursor", "The entry at this cursor is gone. Start again without a cursor.");
}
