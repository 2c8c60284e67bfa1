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

    /// <summary>An entry that the caller's own compose made, and that they may therefore revise.</summary>
    public string? OwnEntry { get; init; }

    /// <summary>The schema in force when this request's caller was checked, where that is known. It saves a read a statement.</summary>
    public long? SchemaVersion { get; init; }

    public Rights Rights => new(this);

    /// <summary>Someone who runs a command, and so holds the database itself.</summary>
    public static Caller Operator(string actor) => new(actor, actor, Scopes.Admin);
}
