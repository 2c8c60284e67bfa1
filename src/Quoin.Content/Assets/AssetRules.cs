using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;
using Quoin.Schema.Text;
using Quoin.Schema.Values;

namespace Quoin.Content.Assets;

/// <summary>Holds the files that are put into an entry against what their fields take.</summary>
internal static class AssetRules
{
    /// <param name="before">The entry's valid values so far. A file that a field has there is let off, since the rule may be younger than it.</param>
    public static async ValueTask<List<(ValuePath Path, Flaw Flaw)>> BreachesAsync(
        Session session,
        JsonObject values,
        JsonObject? before,
        IReadOnlyCollection<Column> columns
    )
    {
        var known = JudgedIn(before ?? [], columns).Select(file => (file.Part.Field, file.Name)).ToHashSet();
        var added = JudgedIn(values, columns).Where(file => !known.Contains((file.Part.Field, file.Name))).ToList();
        var assets = await new AssetRows(session).FindAsync(added.Select(file => file.Name));
        var breaches = new List<(ValuePath, Flaw)>();
        foreach (var (part, name) in added)
        {
            if (FlawOf(part, name, assets.GetValueOrDefault(name)) is { } flaw)
                breaches.Add((part.Path, flaw));
        }

        return breaches;
    }

    private static IEnumerable<(ValuePart Part, string Name)> JudgedIn(JsonObject values, IEnumerable<Column> columns) =>
        from column in columns
        where column.HoldsAssets
        from part in ValueWalker.Parts(values[column.Field.Name], column.Field)
        where part.Type is ScalarType { Kind.IsAsset: true }
        from name in Mentions.AssetsIn(part.Value.AsText() ?? "").Take(1)
        where MediaTypes.IsNotForBrowsers(name) || part.Field?.Constraints is { Accept: not null } or { MaxSize: not null }
        select (part, name);

    /// <remarks>No message tells a file's own name or size, since whoever writes need not be one who may see the library.</remarks>
    private static Flaw? FlawOf(ValuePart part, string name, Asset? asset)
    {
        var constraints = part.Field?.Constraints ?? Constraints.None;
        if (part.Type == ScalarType.Image && MediaTypes.IsNotForBrowsers(name))
        {
            var format = Path.GetExtension(name)[1..].ToUpperInvariant();
            return new Flaw(
                "unsupported_image",
                $"Most browsers cannot show {format} pictures. Export it as JPEG or PNG, and upload that."
            );
        }

        var isImpostor = asset?.Measures?.Problem?.Code == Measures.NotAPicture;
        if (constraints.Accept is { } accept && !FileTypes.Admit(accept, isImpostor ? "" : name, MediaTypes.Find))
        {
            var actual =
                isImpostor ? "no picture, whatever its name says"
                : Path.GetExtension(name) is ['.', _, ..] extension ? $"a {extension}"
                : "of no known type";
            return new Flaw("wrong_file_type", $"Takes {Wording.List(FileTypes.Items(accept))}, and this file is {actual}.");
        }

        return asset?.Size > constraints.MaxSize
            ? new Flaw(
                "file_too_large",
                $"Takes a file of at most {Wording.Count(constraints.MaxSize.Value, "byte")}, and this one is larger."
            )
            : null;
    }
}
