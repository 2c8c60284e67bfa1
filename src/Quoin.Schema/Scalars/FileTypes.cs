using System.Text.RegularExpressions;

namespace Quoin.Schema.Scalars;

/// <summary>A field's <c>accept</c>: media types, their families and extensions, with commas between them, as in HTML.</summary>
internal static partial class FileTypes
{
    public static bool AreValid(string accept) => Items(accept).All(Item().IsMatch);

    /// <param name="typeOf">The media type for a name or an extension; null where it is not known.</param>
    public static bool Admit(string accept, string name, Func<string, string?> typeOf)
    {
        var type = typeOf(name) ?? "application/octet-stream";
        return Items(accept)
            .Any(item =>
                item switch
                {
                    "*/*" => true,
                    ['.', ..] => name.EndsWith(item, StringComparison.Ordinal)
                        || (type.StartsWith("image/", StringComparison.Ordinal) && typeOf(item) == type),
                    [.. var family, '*'] => type.StartsWith(family, StringComparison.Ordinal),
                    _ => type == item,
                }
            );
    }

    /// <summary>"image/jpg" is no media type, but it is plain what is meant.</summary>
    public static string Corrected(string accept) => accept.Replace("image/jpg", "image/jpeg", StringComparison.OrdinalIgnoreCase);

    public static string[] Items(string accept) => Corrected(accept).ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries);

    [GeneratedRegex(@"^(\.[a-z0-9]{1,10}|\*/\*|(application|audio|font|image|model|text|video)/(\*|[a-z0-9][a-z0-9.+_-]*))\z")]
    private static partial Regex Item();
}
