using Quoin.Content.Migrations;
using Quoin.Content.Storage;
using Quoin.Schema.Scalars;

namespace Quoin.Application.Assets;

/// <summary>The account of the cache of variants, which all nodes share.</summary>
internal sealed class VariantRows(Session session)
{
    public static readonly TimeSpan Lease = TimeSpan.FromSeconds(10);

    private const int RowsPerEviction = 200;

    /// <summary>While one is being made, <c>maker</c> says by whom, and <c>used_at</c> until when others wait for that.</summary>
    private static readonly TableDefinition Table = new(
        "quoin_variants",
        "file",
        new("file", ColumnType.Text),
        new("asset", ColumnType.Text),
        new("maker", ColumnType.Text),
        new("size", ColumnType.Integer),
        new("used_at", ColumnType.Timestamp)
    )
    {
        Indexes = ["(asset)", "(used_at, size)"],
        InBackups = InBackups.LeftOut,
        SinceFormat = 3,
    };

    public static readonly Annex Annex = new(Table);

    /// <summary>False while another is making it.</summary>
    public async Task<bool> ClaimAsync(string file, string asset, string maker) =>
        await session.ExecuteAsync(
            $"""
            INSERT INTO quoin_variants ({Table.ColumnList}) VALUES ($1, $2, $3, 0, {session.Dialect.Now(Lease)})
            ON CONFLICT (file) DO UPDATE SET maker = excluded.maker, used_at = excluded.used_at
            WHERE quoin_variants.maker IS NULL OR quoin_variants.used_at < {session.Dialect.Now()}
            """,
            file,
            asset,
            maker
        ) == 1;

    public ValueTask<int> RenewAsync(string file, string maker) =>
        session.ExecuteAsync(
            $"UPDATE quoin_variants SET used_at = {session.Dialect.Now(Lease)} WHERE file = $1 AND maker = $2",
            file,
            maker
        );

    public ValueTask<int> GiveUpAsync(string file, string maker) =>
        session.ExecuteAsync("DELETE FROM quoin_variants WHERE file = $1 AND maker = $2", file, maker);

    /// <summary>False where its row is gone, as it is once its asset has been deleted.</summary>
    public async ValueTask<bool> FinishAsync(string file, long size) =>
        await session.ExecuteAsync(
            $"UPDATE quoin_variants SET maker = NULL, size = $2, used_at = {session.Dialect.Now()} WHERE file = $1",
            file,
            size
        ) == 1;

    public ValueTask TouchAsync(List<string> files) =>
        files is []
            ? ValueTask.CompletedTask
            : session.EnqueueAsync(
                $"UPDATE quoin_variants SET used_at = {session.Dialect.Now()} WHERE maker IS NULL AND {session.Dialect.InList("file", "$1")}",
                CellList.OfText(files)
            );

    /// <summary>Takes the longest unused off the account until the rest fit, and returns their files.</summary>
    public async Task<List<string>> EvictAsync(long mostBytes)
    {
        var excess = await session.NumberAsync("SELECT CAST(coalesce(sum(size), 0) AS bigint) FROM quoin_variants") - mostBytes;
        var evicted = new List<string>();
        var sql =
            $"SELECT file, size FROM quoin_variants WHERE used_at <= {session.Dialect.Now()} ORDER BY used_at LIMIT {RowsPerEviction}";
        while (excess > 0 && await session.ListAsync(rows => (File: rows.Text(0), Size: rows.Integer(1)), sql) is [_, ..] oldest)
        {
            foreach (var (file, size) in oldest.TakeWhile(_ => excess > 0))
            {
                await session.EnqueueAsync("DELETE FROM quoin_variants WHERE file = $1", file);
                evicted.Add(file);
                excess -= size;
            }
        }

        return evicted;
    }

    public ValueTask<int> RemoveAllOfAsync(string asset) => session.ExecuteAsync("DELETE FROM quoin_variants WHERE asset = $1", asset);

    public ValueTask<List<string>> KnownAmongAsync(IEnumerable<string> files) =>
        session.ListAsync(
            rows => rows.Text(0),
            $"SELECT file FROM quoin_variants WHERE {session.Dialect.InList("file", "$1")}",
            CellList.OfText(files)
        );

    /// <summary>Writers that count or change many rows go one after the other.</summary>
    public ValueTask TakeTurnAsync() => session.Dialect.TakeTurnAsync(session, "variants");
}
