using System.Text;
using Quoin.Schema.Text;

namespace Quoin.Content.Storage;

/// <summary>What "insensitive" means, decided here so that it does not depend on an engine's locale.</summary>
internal static class CaseFolding
{
    /// <summary><see cref="Fold(string)"/> in SQL.</summary>
    public const string Function = "quoin_fold";

    private const int LastCasedCodePoint = 0x1FFFF;

    private static readonly Lazy<ILookup<Rune, Rune>> Variants = new(() =>
        Enumerable
            .Range(1, LastCasedCodePoint)
            .Where(Rune.IsValid)
            .Select(value => new Rune(value))
            .Where(rune => Fold(rune) != rune)
            .ToLookup(Fold)
    );

    /// <summary>Going through the capital makes σ and ς one letter. Turkish pairs I with ı and İ with i, so those four are one.</summary>
    public static string Fold(string text) =>
        Normalization.Composed(text).ToUpperInvariant().ToLowerInvariant().Replace('İ', 'i').Replace('ı', 'i');

    /// <summary>Each character that folds to one of these folded texts' characters, and beside it the one that it folds to.</summary>
    public static (string From, string To) TableFor(IEnumerable<string> folded)
    {
        var variants = folded.SelectMany(text => text.EnumerateRunes()).Distinct().SelectMany(rune => Variants.Value[rune]).ToList();
        return (string.Concat(variants), string.Concat(variants.Select(Fold)));
    }

    /// <summary><see cref="TableFor"/> any text.</summary>
    public static (string From, string To) WholeTable() => TableFor(Variants.Value.Select(variants => $"{variants.Key}"));

    public static Rune Fold(Rune rune) => rune.Value is 'İ' or 'ı' ? new Rune('i') : Rune.ToLowerInvariant(Rune.ToUpperInvariant(rune));
}
