using Quoin.Schema;
using Quoin.Schema.Text;

namespace Quoin.Content.Callers;

[Flags]
internal enum Scopes
{
    None = 0,
    ContentRead = 1,
    ContentWrite = 2,
    Compose = 4,
    Admin = 8,

    /// <summary>What editors in the Studio have beside the others. No token can be given it.</summary>
    ReadSchema = 16,
    ContentPreview = 32,
}

internal static class ScopeNames
{
    private static readonly Dictionary<string, Scopes> ByName = new()
    {
        ["content:read"] = Scopes.ContentRead,
        ["content:preview"] = Scopes.ContentPreview,
        ["content:write"] = Scopes.ContentWrite,
        ["compose"] = Scopes.Compose,
        ["admin"] = Scopes.Admin,
    };

    public static IEnumerable<string> All => ByName.Keys;

    /// <summary>Each item may hold several names, with commas or spaces between them.</summary>
    public static Scopes Parse(IEnumerable<string> names) =>
        names
            .SelectMany(name => name.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries))
            .Aggregate(Scopes.None, (scopes, name) =>
                ByName.TryGetValue(name, out var scope)
                    ? scopes | scope
                    : throw new QuoinException(
                        Failure.Invalid,
                        "unknown_scope",
                        $"There is no scope {Wording.Quote(name)}. {Spelling.Suggest(name, All)}"
                    )
            );

    public static IEnumerable<string> Names(this Scopes scopes) =>
        ByName.Where(pair => scopes.HasFlag(pair.Value)).Select(pair => pair.Key);
}
