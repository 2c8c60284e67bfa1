using System.Text.Json.Nodes;
using Quoin.Content.Assets;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Application.Assets;

/// <summary>Reads a change to what people say of an asset.</summary>
internal static class AssetEdit
{
    public static Func<Asset, Asset> From(JsonNode? body)
    {
        var given = new JsonFields(body, "The request", ["alt", "focus", "filename", "tags"]);
        var (alt, filename, focus, tags) = (Text(given, "alt", Limits.AltCharacters), FilenameIn(given), FocusIn(given), TagsIn(given));
        bool Names(string key) => body is JsonObject keys && keys.ContainsKey(key);
        return asset =>
            asset with
            {
                Alt = Names("alt") ? alt : asset.Alt,
                Filename = Names("filename") ? filename : asset.Filename,
                Focus = Names("focus") ? focus : asset.Focus,
                Tags = Names("tags") ? tags : asset.Tags,
            };
    }

    private static string Text(JsonFields given, string key, int most) =>
        (given.Text(key)?.Trim() ?? "") is var text && TextRules.CodePoints(text) <= most
            ? text
            : throw given.Bad(key, "too_long", $"Takes at most {Wording.Count(most, "character")}.");

    private static string FilenameIn(JsonFields given) =>
        Text(given, "filename", Limits.FilenameCharacters) is var filename && !filename.Any(c => c is '/' or '\\' || char.IsControl(c))
            ? filename
            : throw given.Bad("filename", "invalid_text", "A file's name has no slash, and is one line.");

    private static (double, double) FocusIn(JsonFields given)
    {
        if (given.Fields("focus", "x", "y") is not { } focus)
            return Asset.Middle;
        double Part(string key) =>
            focus[key].AsNumber() is >= 0 and <= 1 and var part
                ? part
                : throw focus.Bad(key, "out_of_range", "Expected a number from 0 to 1.");
        return (Part("x"), Part("y"));
    }

    private static List<string> TagsIn(JsonFields given)
    {
        var tags = given.Texts("tags") ?? [];
        if (tags.Count > Limits.AssetTags)
            throw given.Bad("tags", "too_many_items", $"Takes at most {Limits.AssetTags} tags.");
        if (
            tags.Exists(tag =>
                TextRules.CodePoints(tag) > Limits.TagCharacters || TextRules.Flaw(tag) is not null || tag.Trim().Any(char.IsControl)
            )
        )
            throw given.Bad("tags", "invalid_text", $"A tag is one line of at most {Limits.TagCharacters} characters.");
        return [.. tags.Select(tag => tag.Trim()).Where(tag => tag.Length > 0).DistinctBy(CaseFolding.Fold)];
    }
}
