using Quoin.Content.Storage;
using Quoin.Schema;

namespace Quoin.Application.Access;

/// <summary>Counts attempts in the database, so that spreading them over several nodes gains nothing.</summary>
internal sealed class Throttle(Database database)
{
    /// <summary>Counts an attempt before it is made, and refuses it if it is one too many for its window.</summary>
    public async Task AdmitAsync(string key, int most, TimeSpan window, string refusal)
    {
        var now = DateTime.UtcNow;
        var attempts = await database.WriteAsync(session =>
            session.NumberAsync(
                """
                INSERT INTO quoin_attempts (hash, attempts, expires_at) VALUES ($1, 1, $3) ON CONFLICT (hash) DO UPDATE
                SET attempts = CASE WHEN quoin_attempts.expires_at > $2 THEN quoin_attempts.attempts + 1 ELSE 1 END,
                    expires_at = CASE WHEN quoin_attempts.expires_at > $2 THEN quoin_attempts.expires_at ELSE $3 END
                RETURNING attempts
                """,
                Secrets.Hash(key),
                now,
                now + window
            )
        );
        if (attempts > most)
            throw new QuoinException(Failure.RateLimited, "rate_limited", refusal);
    }

    /// <summary>Takes back an attempt that turned out to be an honest one.</summary>
    public Task ForgiveAsync(string key) =>
        database.WriteAsync(session =>
            session.ExecuteAsync("UPDATE quoin_attempts SET attempts = attempts - 1 WHERE hash = $1 AND attempts > 0", Secrets.Hash(key))
        );
}
