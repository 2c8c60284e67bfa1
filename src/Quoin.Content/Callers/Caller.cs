using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Callers;

/// <summary>Whom a read or a write is for. It is made at the edge, and only <see cref="Rights"/> says what follows from it.</summary>
/// <param name="Id">Owns jobs.</param>
/// <param name="Actor">What history shows as the writer.</param>
internal sealed record Caller(string Id, string Actor, Scopes Scopes)
{
    public static readonly Caller Nobody = new("", "", Scopes.None);

    /// <summary>Null for a caller without an account.</summary>
    public string? Email { get; init; }

    /// <summary>Where the request came from, for someone on a public app page who is known only by a cookie; else null.</summary>
    public string? VisitorAddress { get; init; }

    /// <summary>What the caller's own compose gave them. They may read that revision, and revise the entry while it is the latest.</summary>
    public (string Id, long Revision)? Given { get; init; }

    /// <summary>The schema in force when this request's caller was checked, where that is known. It saves a read a statement.</summary>
    public SchemaStamp? SchemaStamp { get; init; }

    /// <summary>Null outside a request to the server, where large work waits for nothing.</summary>
    public MemoryTurn? Turn { get; init; }

    public Rights Rights => new(this);

    /// <summary>Someone who runs a command, and so holds the database itself.</summary>
    public static Caller Operator(string actor) => new(actor, actor, Scopes.Admin);

    public static Caller FromJson(string id, string actor, JsonObject kept) =>
        new(id, actor, Enum.Parse<Scopes>(kept["scopes"].AsText() ?? ""))
        {
            Email = kept["email"].AsText(),
            VisitorAddress = kept["isVisitor"].AsBoolean() == true ? "" : null,
        };

    /// <summary>What work that outlasts the request keeps of its caller, besides the id and the actor. An address is not stored.</summary>
    public JsonObject ToJson() =>
        new()
        {
            ["scopes"] = Scopes.ToString(),
            ["email"] = Email,
            ["isVisitor"] = VisitorAddress is not null,
        };
}
