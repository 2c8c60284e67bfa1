using Quoin.Content.Storage;

namespace Quoin.Application.Access;

/// <summary>Someone who is signed in. Without an account, they came by a one-time link and are an admin.</summary>
internal sealed record SignIn(Account? Account);

/// <summary>Sign-ins and one-time links, stored hashed, so that every node knows them and a copy of the database opens none.</summary>
internal sealed class Sessions(Database database)
{
    public static readonly TimeSpan Lifetime = TimeSpan.FromDays(14);

    private const string SignedIn = "session";
    private const string Link = "link";

    /// <summary>A link for the first admin, which is worthless once there is an account.</summary>
    private const string SetupLink = "setup";

    private static readonly TimeSpan LinkLifetime = TimeSpan.FromDays(1);

    public static async Task EndAllAsync(Session session, string accountId) =>
        await session.ExecuteAsync("DELETE FROM quoin_sessions WHERE account_id = $1", accountId);

    public Task<string> StartAsync(Account? account) => CreateAsync(SignedIn, account?.Id, account is null ? LinkLifetime : Lifetime);

    public Task<string> CreateLinkAsync(bool outlivesAccounts) => CreateAsync(outlivesAccounts ? Link : SetupLink, null, LinkLifetime);

    /// <summary>Uses a link up. False when it was used already, or is no longer good.</summary>
    public Task<bool> RedeemAsync(string secret) => database.RunAsync(SessionMode.Write, async session => await session.ExecuteAsync(
                $"""
                DELETE FROM quoin_sessions WHERE hash = $1 AND expires_at > {session.Dialect.Now()} AND (kind = '{Link}' OR (kind = '{SetupLink}' AND NOT EXISTS (SELECT 1 FROM quoin_accounts)))
                """,
                Secrets.Hash(secret)
            ) == 1);

    public Task<SignIn?> FindAsync(string secret) =>
        database.ReadAsync(session =>
            session.FirstAsync(
                rows => new SignIn(rows.IsNull(0) ? null : Accounts.Read(rows)),
                $"""
                SELECT {Accounts.Columns} FROM quoin_sessions LEFT JOIN quoin_accounts ON id = account_id
                WHERE hash = $1 AND kind = '{SignedIn}' AND expires_at > {session.Dialect.Now()} AND (account_id IS NULL OR id IS NOT NULL)
                """,
                Secrets.Hash(secret)
            )
        );

    public Task EndAsync(string secret) =>
        database.WriteAsync(session =>
            session.ExecuteAsync($"DELETE FROM quoin_sessions WHERE hash = $1 AND kind = '{SignedIn}'", Secrets.Hash(secret))
        );

    private async Task<string> CreateAsync(string kind, string? accountId, TimeSpan lifetime)
    {
        var secret = Secrets.New(kind);
        await database.WriteAsync(session =>
            session.ExecuteAsync(
                $"INSERT INTO quoin_sessions (hash, kind, account_id, expires_at) VALUES ($1, $2, $3, {session.Dialect.Now(lifetime)})",
                Secrets.Hash(secret),
                kind,
                accountId
            )
        );
        return secret;
    }
}
