using Quoin.Content.Callers;

namespace Quoin.Server.Http;

/// <param name="Needs">Null for a route that is open; <see cref="Scopes.None"/> for any caller who is known.</param>
/// <param name="Query">The query parameters that it takes. Any other is refused, since a misspelt filter would match everything.</param>
internal sealed record Route(string Method, string Pattern, Scopes? Needs, Func<Call, Task> Handle, params string[] Query)
{
    /// <summary>A public app's visitors may use it too.</summary>
    public bool AdmitsVisitors { get; init; }

    /// <summary>An import or an export may take minutes, so they take turns among themselves and keep no other request waiting.</summary>
    public bool IsTransfer { get; init; }
}
