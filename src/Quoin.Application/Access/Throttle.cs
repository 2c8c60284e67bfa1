using Quoin.Content.Storage;
using Quoin.Schema;

namespace Quoin.Application.Access;

/// <summary>Counts attempts in the database, so that spreading them over several nodes gains nothing.</summary>
internal sealed class Throttle(Database database)
{
    /// <summary>Counts an attempt before it is made, and refuses it if it is one too many for its window.</summary>
    public async Task AdmitAsync(string key, int most, TimeSpan window, string refusal)
    {
        if (await database.WriteAsync(session => CountAsync(session, key, window)) > most)
            throw Refusal(refusal);
    }

    /// <summary>The same inside a transaction, so that an attempt only counts if all of that goes through.</summary>
    public static async Task AdmitAsync(Session session, string key, int most, TimeSpan window, string refusal)
    {
        if (await CountAsync(session, key, window) > most)
            throw Refusal(refusal);
    }

    public static QuoinException Refusal(string message) => new(Failure.RateLimited, "rate_limited", message);

    /// <summary>Takes back an attempt that turned out to be an honest one.</summary>
    public Task ForgiveAsync(string key) =>
        database.WriteAsync(session =>
            session.ExecuteAsync("UPDATE quoin_attempts SET attempts = attempts - 1 WHERE hash = $1 AND attempts > 0", Secrets.Hash(key))
        );

    private static ValueTask<long> CountAsync(Session session, string key, TimeSpan window)
    {
        var (isOpen, end) = ($"quoin_attempts.expires_at > {session.Dialect.Now()}", session.Dialect.Now(window));
        return session.NumberAsync(
            $"""
            INSERT INTO quoin_attempts (hash, attempts, expires_at) VALUES ($1, 1, {end}) ON CONFLICT (hash) DO UPDATE SET
              attempts = CASE WHEN {isOpen} THEN quoin_attempts.attempts + 1 ELSE 1 END,
              expires_at = CASE WHEN {isOpen} THEN quoin_attempts.expires_at ELSE {end} END
            RETURNING attempts
            """,
            Secrets.Hash(key)
        );
    }
}
