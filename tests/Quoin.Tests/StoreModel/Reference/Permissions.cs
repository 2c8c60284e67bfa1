using Quoin.Content.Callers;

namespace Quoin.Tests.StoreModel.Reference;

/// <summary>The table of scopes in docs/api.md, for callers with one scope each.</summary>
internal static class Permissions
{
    public static readonly IReadOnlyList<Scopes> Callers =
    [
        Scopes.ContentRead,
        Scopes.ContentPreview,
        Scopes.ContentWrite,
        Scopes.Compose,
        Scopes.Admin,
    ];

    public static bool Allows(this Scopes caller, Scopes needed) =>
        caller == needed
        || (caller, needed)
            is
                (Scopes.Admin, _)
                or
                (Scopes.ContentWrite, Scopes.ContentRead or Scopes.ContentPreview)
                or
                (Scopes.ContentPreview, Scopes.ContentRead);
}
