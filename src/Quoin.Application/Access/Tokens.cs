using System.Text.Json.Nodes;
using Quoin.Content;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Application.Access;

internal sealed record Token(string Id, string Name, Scopes Scopes, DateTime CreatedAt)
{
    /// <summary>The schema in force when the token was checked. It comes with the check, which saves a read a statement.</summary>
    public SchemaStamp SchemaStamp { get; init; }

    public JsonObject ToJson() =>
        new()
        {
            ["id"] = Id,
            ["name"] = Name,
            ["scopes"] = new JsonArray([.. Scopes.Names().Select(name => (JsonNode)name)]),
            ["createdAt"] = Timestamps.Format(CreatedAt),
        };
}

/// <summary>API tokens. Only a hash is stored, so a copy of the database opens nothing.</summary>
internal sealed class Tokens(Database database)
{
    private const string Select = $"SELECT id, name, scopes, created_at, {SchemaStamp.Columns} FROM quoin_tokens, quoin_state";

    public async Task<(Token Token, string Secret)> CreateAsync(Scopes scopes, string name = "")
    {
        if (scopes == Scopes.None)
            throw new QuoinException(Failure.Invalid, "unknown_scope", $"A token needs a scope: {Wording.List(ScopeNames.All)}.");

        var (id, now) = Ids.Next();
        var (token, secret) = (new Token(id, Wording.Printable(name), scopes, now), Secrets.New("quoin"));
        await database.WriteAsync(session =>
            session.ExecuteAsync(AccessTables.Tokens.Insert, Secrets.Hash(secret), id, token.Name, string.Join(' ', scopes.Names()), now)
        );
        return (token, secret);
    }

    public async Task<Caller> AuthenticateAsync(string secret)
    {
        if (PreviewTokens.Is(secret))
            return await new PreviewTokens(database).AuthenticateAsync(secret);

        var token = await database.ReadAsync(session => session.FirstAsync(Read, $"{Select} WHERE hash = $1", Secrets.Hash(secret)));
        return Credentials.CallerOf(token ?? throw Credentials.BadToken());
    }

    public Task<List<Token>> ListAsync() => database.ReadAsync(session => session.ListAsync(Read, $"{Select} ORDER BY id"));

    public async Task RevokeAsync(string id)
    {
        var revoked = Ids.IsUsable(id)
            ? await database.WriteAsync(session => session.ExecuteAsync("DELETE FROM quoin_tokens WHERE id = $1", id))
            : 0;
        if (revoked == 0)
            throw new QuoinException(
                Failure.NotFound,
                "token_not_found",
                "There is no token with that id. \"quoin token list\" shows the ids."
            );
    }

    private static Token Read(Rows rows) =>
        new(rows.Text(0), rows.Text(1), ScopeNames.Parse([rows.Text(2)]), rows.Timestamp(3)) { SchemaStamp = SchemaStamp.Read(rows, 4) };
}
