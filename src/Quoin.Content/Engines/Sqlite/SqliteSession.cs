using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.Data.Sqlite;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using SQLitePCL;

namespace Quoin.Content.Engines.Sqlite;

/// <summary>A connection with its prepared statements. It goes below ADO.NET, which would decode every text that is read.</summary>
internal sealed partial class SqliteSession : Session, IDisposable
{
    private const int MostPreparedStatements = 256;

    /// <summary>SQLITE_FCNTL_HAS_MOVED.</summary>
    private const int HasMovedControl = 20;

    /// <summary>A few milliseconds of SQLite's virtual machine.</summary>
    private const int StepsPerTick = 50_000;

    /// <summary>Steps add up over a statement's runs, so a first tick does not show that this run is long.</summary>
    private const int TicksOfLongStatement = 2;

    private readonly SqliteConnection connection;
    private readonly sqlite3 handle;
    private readonly Dictionary<string, sqlite3_stmt> prepared = [];
    private (DateTime Time, byte[]? Text) lastTimestamp;
    private int ticks;

    // SQLite's own locks and accounting of memory are of no use here: a connection is never used by two threads at once.
    static SqliteSession()
    {
        NativeHeap.ReturnLargeBlocks();
        Batteries_V2.Init();
        raw.sqlite3_config(raw.SQLITE_CONFIG_MULTITHREAD);
        raw.sqlite3_config(raw.SQLITE_CONFIG_MEMSTATUS, 0);
    }

    public SqliteSession(string path, StatementLog? log, bool mayCreate = false)
        : base(SqliteDialect.Instance, log)
    {
        connection = new SqliteConnection(
            new SqliteConnectionStringBuilder
            {
                DataSource = path,
                Mode = mayCreate ? SqliteOpenMode.ReadWriteCreate : SqliteOpenMode.ReadWrite,
                Pooling = false,
            }.ToString()
        );
        try
        {
            connection.Open();
            handle = connection.Handle ?? throw new InvalidOperationException("An open connection has a handle.");
            connection.CreateFunction(
                CaseFolding.Function,
                (string? text) => text is null ? null : CaseFolding.Fold(text),
                isDeterministic: true
            );
            connection.CreateFunction(
                NaturalOrder.Function,
                (string? text) => text is null ? null : NaturalOrder.KeyOf(text),
                isDeterministic: true
            );
            raw.sqlite3_busy_timeout(handle, (int)Limits.LockWait.TotalMilliseconds);
            raw.sqlite3_progress_handler(handle, StepsPerTick, _ => Tick(), null);
            Execute("PRAGMA synchronous = FULL");
            // On macOS a plain fsync stops at the drive's cache.
            Execute("PRAGMA fullfsync = ON");
            SearchScore.AddTo(handle);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Some errors, a full disk among them, make SQLite roll back by itself.</summary>
    public bool IsInTransaction => raw.sqlite3_get_autocommit(handle) == 0;

    /// <summary>The file was deleted or replaced. This connection would go on with the old one, which nobody else can see.</summary>
    public bool HasMoved =>
        FileControl(handle.DangerousGetHandle(), IntPtr.Zero, HasMovedControl, out var hasMoved) == raw.SQLITE_OK && hasMoved != 0;

    /// <summary>SQLite follows links, so the log need not be beside the path that was given.</summary>
    public string LogPath => $"{raw.sqlite3_db_filename(handle, "main").utf8_to_string()}-wal";

    public int Execute(string sql, params object?[] arguments)
    {
        var statement = Bind(sql, arguments);
        try
        {
            while (Step(statement))
                continue;
            return raw.sqlite3_changes(handle);
        }
        finally
        {
            Release(statement);
        }
    }

    /// <param name="patience">How long to wait for another process. Time spent behind other writes has come off it.</param>
    public void BeginWrite(TimeSpan patience)
    {
        raw.sqlite3_busy_timeout(handle, (int)Math.Max(patience.TotalMilliseconds, 1000));
        Execute("BEGIN IMMEDIATE");
    }

    public void RollBack()
    {
        if (IsInTransaction)
            Execute("ROLLBACK");
    }

    public override ValueTask<int> ExecuteAsync(string sql, params object?[] arguments)
    {
        Log(sql, arguments);
        return new(Execute(sql, arguments));
    }

    public override ValueTask<Rows> QueryAsync(string sql, params object?[] arguments)
    {
        Log(sql, arguments);
        return new(new SqliteRows(this, Bind(sql, arguments)));
    }

    public void Dispose()
    {
        Forget();
        connection.Dispose();
    }

    [DllImport("e_sqlite3", EntryPoint = "sqlite3_file_control", CallingConvention = CallingConvention.Cdecl)]
    private static extern int FileControl(IntPtr connection, IntPtr databaseName, int operation, out int answer);

    [GeneratedRegex(@"'[^']*'|\$")]
    private static partial Regex TextOrPlaceholder();

    private sqlite3_stmt Bind(string sql, object?[] arguments)
    {
        if (!prepared.TryGetValue(sql, out var statement))
        {
            if (prepared.Count == MostPreparedStatements)
                Forget();
            // SQLite numbers "$n" by first use, and "?n" as written. Names in quotes, as in views, may hold a "$" of their own.
            Check(
                raw.sqlite3_prepare_v2(
                    handle,
                    arguments.Length == 0 ? sql : TextOrPlaceholder().Replace(sql, found => found.Value == "$" ? "?" : found.Value),
                    out statement
                )
            );
            prepared[sql] = statement;
        }

        for (var i = 0; i < arguments.Length; i++)
        {
            Check(
                (arguments[i] is CellList list ? ToJson(list) : Cell.Of(arguments[i]).Value) switch
                {
                    string text => raw.sqlite3_bind_text(statement, i + 1, text),
                    long number => raw.sqlite3_bind_int64(statement, i + 1, number),
                    double number => raw.sqlite3_bind_double(statement, i + 1, number),
                    bool flag => raw.sqlite3_bind_int64(statement, i + 1, flag ? 1 : 0),
                    DateTime time => raw.sqlite3_bind_text(statement, i + 1, Spell(time)),
                    _ => raw.sqlite3_bind_null(statement, i + 1),
                }
            );
        }
        return statement;
    }

    /// <summary>A write binds the same moment several times.</summary>
    private ReadOnlySpan<byte> Spell(DateTime time)
    {
        if (lastTimestamp.Text is null || lastTimestamp.Time != time)
            lastTimestamp = (time, Encoding.UTF8.GetBytes(Timestamps.Format(time)));
        return lastTimestamp.Text;
    }

    private static string ToJson(CellList list) =>
        JsonText.Write(new JsonArray([.. list.Values.Select(value => new Cell(list.Type, value).ToJson())]));

    private bool Step(sqlite3_stmt statement)
    {
        var result = raw.sqlite3_step(statement);
        if (result == raw.SQLITE_INTERRUPT)
            Cancellation.ThrowIfCancellationRequested();
        Check(result);
        return result == raw.SQLITE_ROW;
    }

    /// <summary>Anything but 0 stops the statement.</summary>
    private int Tick()
    {
        if (++ticks == TicksOfLongStatement)
            SpareThreads.Add();
        return Cancellation.IsCancellationRequested ? 1 : 0;
    }

    private void Release(sqlite3_stmt statement)
    {
        raw.sqlite3_reset(statement);
        raw.sqlite3_clear_bindings(statement);
        if (ticks >= TicksOfLongStatement)
            SpareThreads.Remove();
        ticks = 0;
    }

    private void Check(int result) => SqliteException.ThrowExceptionForRC(result, handle);

    private void Forget()
    {
        foreach (var statement in prepared.Values)
            statement.Dispose();
        prepared.Clear();
    }

    private sealed class SqliteRows(SqliteSession session, sqlite3_stmt statement) : Rows
    {
        public override ValueTask<bool> NextAsync() => new(session.Step(statement));

        public override bool IsNull(int column) => raw.sqlite3_column_type(statement, column) == raw.SQLITE_NULL;

        public override string Text(int column) => Encoding.UTF8.GetString(Utf8(column));

        public override long Integer(int column) => raw.sqlite3_column_int64(statement, column);

        public override double Real(int column) => raw.sqlite3_column_double(statement, column);

        public override bool Boolean(int column) => Integer(column) != 0;

        public override DateTime Timestamp(int column) =>
            DateTime.Parse(Text(column), CultureInfo.InvariantCulture, DateTimeStyles.RoundtripKind);

        public override ReadOnlySpan<byte> Utf8(int column)
        {
            var text = raw.sqlite3_column_blob(statement, column);
            session.Turn?.Weigh(text.Length);
            return text;
        }

        public override ValueTask DisposeAsync()
        {
            session.Release(statement);
            return ValueTask.CompletedTask;
        }

        protected override void WriteTimestamp(Utf8JsonWriter writer, int column) => writer.WriteStringValue(Utf8(column));
    }
}
