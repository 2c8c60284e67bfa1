using Quoin.Content.Migrations;
using Quoin.Content.Storage;
using static Quoin.Schema.Scalars.ColumnType;

namespace Quoin.Application.Access;

internal static class AccessTables
{
    public static readonly TableDefinition Tokens = new(
        "quoin_tokens",
        "hash",
        new("hash", Text),
        new("id", Text),
        new("name", Text),
        new("scopes", Text),
        new("created_at", Timestamp)
    )
    {
        IsNarrow = true,
        InBackups = InBackups.Merged,
    };

    public static readonly TableDefinition Accounts = new(
        "quoin_accounts",
        "email",
        new("email", Text),
        new("id", Text),
        new("role", Text),
        new("password", Text),
        new("created_at", Timestamp)
    )
    {
        InBackups = InBackups.Merged,
    };

    public static readonly TableDefinition Sessions = new(
        "quoin_sessions",
        "hash",
        new("hash", Text),
        new("kind", Text),
        new("account_id", Text),
        new("expires_at", Timestamp)
    )
    {
        IsNarrow = true,
        InBackups = InBackups.LeftOut,
    };

    public static readonly TableDefinition Attempts = new(
        "quoin_attempts",
        "hash",
        new("hash", Text),
        new("attempts", Integer),
        new("expires_at", Timestamp)
    )
    {
        IsNarrow = true,
        InBackups = InBackups.LeftOut,
    };

    public static readonly Annex Annex = new(Tokens, Accounts, Sessions, Attempts);

    /// <summary>Erases the sessions, links, preview tokens and counts of attempts that have run out.</summary>
    public static async Task SweepAsync(Sweep sweep)
    {
        foreach (var table in (string[])[Sessions.Name, Attempts.Name])
        {
            await sweep.EraseOlderAsync(
                TimeSpan.Zero,
                $"SELECT hash FROM {table} WHERE hash > $1 AND expires_at < $2",
                async (session, hashes, now) =>
                    await session.ExecuteAsync(
                        $"DELETE FROM {table} WHERE {session.Dialect.InList("hash", "$1")} AND expires_at < $2",
                        hashes,
                        now
                    )
            );
        }
    }
}
