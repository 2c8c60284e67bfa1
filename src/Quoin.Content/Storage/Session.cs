using Quoin.Schema;

namespace Quoin.Content.Storage;

/// <summary>One connection, inside a transaction or not. Statements take their arguments as <c>$1</c>, <c>$2</c>, ….</summary>
internal abstract class Session(SqlDialect dialect, StatementLog? log)
{
    public SqlDialect Dialect { get; } = dialect;

    /// <summary>Stops a query whose caller has gone. Only for reading.</summary>
    public CancellationToken Cancellation { get; set; }

    /// <summary>Weighs the text that is read.</summary>
    public MemoryTurn? Turn { get; set; }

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

    /// <summary>For rows that may be large. It stops past <see cref="Limits.PageBytes"/>, and says whether that left any out.</summary>
    public async ValueTask<(List<T> Items, bool IsCut)> ListSomeAsync<T>(
        Func<Rows, T> read,
        Func<T, long> sizeOf,
        string sql,
        params object?[] arguments
    )
    {
        var (items, size) = (new List<T>(), 0L);
        await using var rows = await QueryAsync(sql, arguments);
        while (await rows.NextAsync())
        {
            if (size >= Limits.PageBytes)
                return (items, true);
            items.Add(read(rows));
            size += sizeOf(items[^1]);
        }
        return (items, false);
    }

    public async ValueTask<T?> FirstAsync<T>(Func<Rows, T> read, string sql, params object?[] arguments)
    {
        await using var rows = await QueryAsync(sql, arguments);
        return await rows.NextAsync() ? read(rows) : default;
    }

    /// <summary>The first column of the first row; 0 when there is no row.</summary>
    public ValueTask<long> NumberAsync(string sql, params object?[] arguments) => FirstAsync(rows => rows.Integer(0), sql, arguments);

    /// <inheritdoc cref="SqlDialect.Now"/>
    public ValueTask<DateTime> NowAsync() => FirstAsync(rows => rows.Timestamp(0), $"SELECT {Dialect.Now()}");

    protected void Log(string sql, object?[] arguments) => log?.Invoke(sql, arguments);
}

/// <summary>Sees every statement, for tracing and for tests that count them.</summary>
internal delegate void StatementLog(string sql, object?[] arguments);
