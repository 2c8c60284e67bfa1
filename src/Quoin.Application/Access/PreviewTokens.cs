using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Application.Access;

internal sealed record PreviewToken(string Secret, DateTime ExpiresAt)
{
    public JsonObject ToJson() => new() { ["token"] = Secret, ["expiresAt"] = Timestamps.Format(ExpiresAt) };
}

/// <summary>Short-lived tokens with the scope content:preview. They are rows among the sessions, so what ends an account's sessions ends them.</summary>
internal sealed class PreviewTokens(Database database)
{
    private const string Prefix = "quoin_preview";
    private const string Kind = "preview";

    /// <summary>Asked at each use, so that a token that was made while its maker was being removed is no good either.</summary>
    private const string MakerRemains = """
        (account_id IS NULL OR account_id IN (SELECT id FROM quoin_accounts) OR account_id IN (SELECT id FROM quoin_tokens))
        """;

    /// <summary>No other token starts like this, since the random part has no underscore.</summary>
    public static bool Is(string secret) => secret.StartsWith($"{Prefix}_", StringComparison.Ordinal);

    public async Task<PreviewToken> CreateAsync(Caller maker, TimeSpan lifetime)
    {
        maker.Rights.Require(Scopes.ContentWrite);
        var secret = Secrets.New(Prefix);
        var expiresAt = await database.WriteAsync(session =>
            session.FirstAsync(
                rows => rows.Timestamp(0),
                $"""
                INSERT INTO quoin_sessions (hash, kind, account_id, expires_at) VALUES ($1, '{Kind}', $2, {session.Dialect.Now(lifetime)})
                RETURNING expires_at
                """,
                Secrets.Hash(secret),
                Credentials.StoredIdOf(maker)
            )
        );
        return new PreviewToken(secret, expiresAt);
    }

    public async Task<Caller> AuthenticateAsync(string secret)
    {
        var hash = Secrets.Hash(secret);
        var caller = await database.ReadAsync(session =>
            session.FirstAsync(
                rows => Credentials.PreviewerOf(hash, SchemaStamp.Read(rows, 0)),
                $"""
                SELECT {SchemaStamp.Columns} FROM quoin_sessions, quoin_state
                WHERE hash = $1 AND kind = '{Kind}' AND expires_at > {session.Dialect.Now()} AND {MakerRemains}
                """,
                hash
            )
        );
        return caller
            ?? throw new QuoinException(
                Failure.Unauthenticated,
                "invalid_token",
                "The preview token has run out, or its maker's access has ended. Open the preview again."
            );
    }
}
