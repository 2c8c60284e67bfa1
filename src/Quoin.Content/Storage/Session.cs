using System.Text.Json;

namespace Quoin.Content.Storage;

/// <summary>One connection, inside a transaction or not. Statements take their arguments as <c>$1</c>, <c>$2</c>, ….</summary>
internal abstract class Session(SqlDialect dialect, StatementLog? log)
{
    public SqlDialect Dialect { get; } = dialect;

    /// <summary>Stops a query whose caller has gone. Only for reading.</summary>
    public CancellationToken Cancellation { get; set; }

    /// <summary>Returns the number of rows changed.</summary>
    public abstract ValueTask<int> ExecuteAsync(string sql, params object?[] arguments);

    /// <summary>The rows must be disposed before the next statement.</summary>
    public abstract ValueTask<Rows> QueryAsync(string sql, params object?[] arguments);

    /// <summary>Runs a statement at the latest before the next one, so that an engine across a network can send several at once.</summary>
    public virtual async ValueTask EnqueueAsync(string sql, params object?[] arguments) => await ExecuteAsync(sql, arguments);

    /// <summary>Enqueues rows for a table, in as few statements as suit the engine.</summary>
    public virtual async ValueTask InsertAsync(TableDefinition table, List<object?[]> rows)
    {
        foreach (var row in rows)
            await EnqueueAsync(table.Insert, row);
    }

    /// <summary>Inserts the rows that collide with no other, and says for each whether it was one. The table's key is one text.</summary>
    public virtual async ValueTask<bool[]> InsertUnlessTakenAsync(TableDefinition table, List<object?[]> rows)
    {
        var isInserted = new bool[rows.Count];
        for (var i = 0; i < rows.Count; i++)
            isInserted[i] = await ExecuteAsync(table.InsertUnlessTaken, rows[i]) == 1;
        return isInserted;
    }

    /// <summary>Runs a step whose failure must not end the transaction. False when it failed and was rolled back.</summary>
    public async Task<bool> TryAsync(Func<Task> step)
    {
        await ExecuteAsync("SAVEPOINT attempt");
        try
        {
            await step();
            await ExecuteAsync("RELEASE SAVEPOINT attempt");
            return true;
        }
        catch (System.Data.Common.DbException)
        {
            await ExecuteAsync("ROLLBACK TO SAVEPOINT attempt");
            await ExecuteAsync("RELEASE SAVEPOINT attempt");
            return false;
        }
    }

    public async ValueTask<List<T>> ListAsync<T>(Func<Rows, T> read, string sql, params object?[] arguments)
    {
        var items = new List<T>();
        await using var rows = await QueryAsync(sql, arguments);
        while (await rows.NextAsync())
            items.Add(read(rows));
        return items;
    }

    public async ValueTask<T?> FirstAsync<T>(Func<Rows, T> read, string sql, params object?[] arguments)
    {
        await using var rows = await QueryAsync(sql, arguments);
        return await rows.NextAsync() ? read(rows) : default;
    }

    /// <summary>The first column of the first row; 0 when there is no row.</summary>
    public ValueTask<long> NumberAsync(string sql, params object?[] arguments) => FirstAsync(rows => rows.Integer(0), sql, arguments);

    protected void Log(string sql, object?[] arguments) => log?.Invoke(sql, arguments);
}

/// <summary>Sees every statement, for tracing and for tests that count them.</summary>
internal delegate void StatementLog(string sql, object?[] arguments);

/// <summary>A statement's result, read forwards.</summary>
internal abstract class Rows : IAsyncDisposable
{
    public abstract ValueTask<bool> NextAsync();

    public abstract bool IsNull(int column);

    public abstract string Text(int column);

    public abstract long Integer(int column);

    public abstract double Real(int column);

    public abstract bool Boolean(int column);

    public abstract DateTime Timestamp(int column);

    /// <summary>Text or JSON without decoding it. Valid until the next call.</summary>
    public abstract ReadOnlySpan<byte> Utf8(int column);

    public abstract ValueTask DisposeAsync();

    public string? TextOrNull(int column) => IsNull(column) ? null : Text(column);

    public long? IntegerOrNull(int column) => IsNull(column) ? null : Integer(column);

    public Cell Cell(int column, ColumnType type) =>
        new(
            type,
            IsNull(column)
                ? null
                : type switch
                {
                    ColumnType.Integer => Integer(column),
                    ColumnType.Real => Real(column),
                    ColumnType.Boolean => Boolean(column),
                    ColumnType.Timestamp => Timestamp(column),
                    _ => Text(column),
                }
        );

    /// <summary>Copies a value that is not null into JSON.</summary>
    public void WriteTo(Utf8JsonWriter writer, int column, ColumnType type)
    {
        switch (type)
        {
            case ColumnType.Text:
                writer.WriteStringValue(Utf8(column));
                break;
            case ColumnType.Integer:
                writer.WriteNumberValue(Integer(column));
                break;
            case ColumnType.Real:
                writer.WriteNumberValue(Real(column));
                break;
            case ColumnType.Boolean:
                writer.WriteBooleanValue(Boolean(column));
                break;
            case ColumnType.Timestamp:
                WriteTimestamp(writer, column);
                break;
            default:
                writer.WriteRawValue(Utf8(column), skipInputValidation: true);
                break;
        }
    }

    protected abstract void WriteTimestamp(Utf8JsonWriter writer, int column);
}
