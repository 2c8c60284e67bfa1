using Npgsql;
using NpgsqlTypes;
using Quoin.Content.Storage;
using Quoin.Schema.Scalars;

namespace Quoin.Content.Engines.Postgres;

/// <summary>The statement that makes Quoin's settings for one transaction, and its argument.</summary>
internal sealed record LocalSettings(string Sql, string Schema);

/// <param name="settings">Null where the connection keeps them.</param>
internal sealed class PostgresSession(NpgsqlConnection connection, StatementLog? log, LocalSettings? settings = null)
    : Session(PostgresDialect.Instance, log)
{
    private const int MostEnqueued = 512;

    private readonly List<NpgsqlBatchCommand> enqueued = [];
    private bool isInTransaction;
    private bool hasSettings;

    public NpgsqlConnection Connection => connection;

    private bool NeedsSettings => settings is not null && !hasSettings;

    public async ValueTask<NpgsqlTransaction> BeginAsync(System.Data.IsolationLevel level)
    {
        isInTransaction = true;
        return await connection.BeginTransactionAsync(level);
    }

    /// <summary>For statements that must come before a transaction's first query.</summary>
    public async Task ExecuteWithoutSettingsAsync(string sql)
    {
        Log(sql, []);
        await using var command = new NpgsqlCommand(sql, connection);
        await command.ExecuteNonQueryAsync();
    }

    public override async ValueTask<int> ExecuteAsync(string sql, params object?[] arguments)
    {
        var command = Add(sql, arguments);
        await FlushAsync();
        return command.RecordsAffected;
    }

    public override async ValueTask<Rows> QueryAsync(string sql, params object?[] arguments)
    {
        Add(sql, arguments);
        var startsWithSettings = NeedsSettings;

        // A reader starts at the first statement that returns rows, and nothing enqueued does.
        var reader = await TakeBatch().ExecuteReaderAsync(System.Data.CommandBehavior.SequentialAccess, Cancellation);
        try
        {
            if (startsWithSettings)
                await reader.NextResultAsync(Cancellation);
            return new PostgresRows(reader, Turn, Cancellation);
        }
        catch
        {
            await reader.DisposeAsync();
            throw;
        }
    }

    public override async ValueTask EnqueueAsync(string sql, params object?[] arguments)
    {
        Add(sql, arguments);
        if (enqueued.Count >= MostEnqueued)
            await FlushAsync();
    }

    public override ValueTask InsertAsync(TableDefinition table, List<object?[]> rows) =>
        rows.Count < 2 ? base.InsertAsync(table, rows) : EnqueueAsync(InsertFromArrays(table), ByColumn(table, rows));

    public override async ValueTask<bool[]> InsertUnlessTakenAsync(TableDefinition table, List<object?[]> rows)
    {
        if (rows.Count < 2)
            return await base.InsertUnlessTakenAsync(table, rows);
        var sql = $"{InsertFromArrays(table)} ON CONFLICT DO NOTHING RETURNING {table.Key}";
        var inserted = (await ListAsync(found => found.Text(0), sql, ByColumn(table, rows))).ToHashSet<object?>();
        var key = Array.FindIndex(table.Columns, column => column.Name == table.Key);
        return [.. rows.Select(row => inserted.Remove(Cell.Of(row[key]).Value))];
    }

    public async Task FlushAsync()
    {
        if (enqueued.Count == 0)
            return;
        await using var batch = TakeBatch();
        await batch.ExecuteNonQueryAsync();
    }

    private static string InsertFromArrays(TableDefinition table) =>
        $"INSERT INTO {table.Name} ({table.ColumnList}) SELECT * FROM unnest({table.Placeholders})";

    private static object?[] ByColumn(TableDefinition table, List<object?[]> rows) =>
        [.. table.Columns.Select((column, i) => new CellList(column.Type, rows.ConvertAll(row => Cell.Of(row[i]).Value)))];

    private NpgsqlBatch TakeBatch()
    {
        var batch = new NpgsqlBatch(connection);
        if (settings is not null && NeedsSettings)
        {
            // Outside a transaction, each batch is one of its own.
            batch.BatchCommands.Add(
                new NpgsqlBatchCommand(settings.Sql) { Parameters = { new NpgsqlParameter<string> { TypedValue = settings.Schema } } }
            );
            hasSettings = isInTransaction;
        }
        enqueued.ForEach(batch.BatchCommands.Add);
        enqueued.Clear();
        return batch;
    }

    private NpgsqlBatchCommand Add(string sql, object?[] arguments)
    {
        Log(sql, arguments);
        var command = new NpgsqlBatchCommand(sql);
        foreach (var argument in arguments)
        {
            command.Parameters.Add(
                argument is CellList list
                    ? new NpgsqlParameter { NpgsqlDbType = NpgsqlDbType.Array | TypeOf(list.Type), Value = ToArray(list) }
                    : new NpgsqlParameter { NpgsqlDbType = TypeOf(Cell.Of(argument).Type), Value = Cell.Of(argument).Value ?? DBNull.Value }
            );
        }
        enqueued.Add(command);
        return command;
    }

    private static Array ToArray(CellList list) =>
        list.Type switch
        {
            ColumnType.Integer => list.Values.Cast<long?>().ToArray(),
            ColumnType.Real => list.Values.Cast<double?>().ToArray(),
            ColumnType.Boolean => list.Values.Cast<bool?>().ToArray(),
            ColumnType.Timestamp => list.Values.Cast<DateTime?>().ToArray(),
            ColumnType.Text or ColumnType.Json => list.Values.Cast<string?>().ToArray(),
        };

    private static NpgsqlDbType TypeOf(ColumnType type) =>
        type switch
        {
            ColumnType.Text => NpgsqlDbType.Text,
            ColumnType.Integer => NpgsqlDbType.Bigint,
            ColumnType.Real => NpgsqlDbType.Double,
            ColumnType.Boolean => NpgsqlDbType.Boolean,
            ColumnType.Timestamp => NpgsqlDbType.TimestampTz,
            ColumnType.Json => NpgsqlDbType.Json,
        };
}
