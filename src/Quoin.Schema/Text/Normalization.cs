using System.Runtime.InteropServices;
using System.Text;

namespace Quoin.Schema.Text;

/// <summary>Unicode's normal forms. .NET has them only with ICU, which Quoin does not depend on, and whose version would vary.</summary>
internal static class Normalization
{
    private const char FirstWithOtherForm = '\u00A0';

    /// <summary>NFC: an accent is part of its letter.</summary>
    public static string Composed(string text) => Normalize(text, forCompatibility: false, composes: true);

    /// <summary>NFD: an accent follows its letter.</summary>
    public static string Decomposed(string text) => Normalize(text, forCompatibility: false, composes: false);

    /// <summary>NFKC: wide, narrow, raised and joined characters are the plain ones too.</summary>
    public static string Compatible(string text) => Normalize(text, forCompatibility: true, composes: true);

    private static string Normalize(string text, bool forCompatibility, bool composes)
    {
        if (!text.AsSpan().ContainsAnyInRange(FirstWithOtherForm, char.MaxValue) || (composes && !CharacterTable.MayChange(text)))
            return text;

        var (result, cluster) = (new StringBuilder(text.Length), new List<int>());
        foreach (var rune in text.EnumerateRunes())
        {
            // Nothing joins across such a character, so a long text is never held as code points.
            if (!CharacterTable.MayChange(rune.Value))
                Flush(cluster, result, composes);
            Decompose(rune.Value, forCompatibility, cluster);
        }
        Flush(cluster, result, composes);
        return result.ToString();
    }

    private static void Decompose(int code, bool forCompatibility, List<int> cluster)
    {
        if (CharacterTable.PartsOf(code, forCompatibility) is not { } parts)
        {
            cluster.Add(code);
            return;
        }
        foreach (var part in parts)
            Decompose(part, forCompatibility, cluster);
    }

    private static void Flush(List<int> cluster, StringBuilder result, bool composes)
    {
        SortMarks(cluster);
        if (composes)
            Compose(cluster);

        Span<char> units = stackalloc char[2];
        foreach (var code in cluster)
            result.Append(units[..new Rune(code).EncodeToUtf16(units)]);
        cluster.Clear();
    }

    private static void SortMarks(List<int> codes)
    {
        for (var start = 1; start < codes.Count + 1; start++)
        {
            var end = start - 1;
            while (end < codes.Count && CharacterTable.ClassOf(codes[end]) > 0)
                end++;
            if (end > start)
                codes[(start - 1)..end].OrderBy(CharacterTable.ClassOf).ToArray().CopyTo(CollectionsMarshal.AsSpan(codes)[(start - 1)..]);
            start = Math.Max(start, end);
        }
    }

    private static void Compose(List<int> codes)
    {
        var (kept, starter) = (0, -1);
        for (var i = 0; i < codes.Count; i++)
        {
            var (code, rank) = (codes[i], CharacterTable.ClassOf(codes[i]));
            var reachesStarter = starter >= 0 && (starter == kept - 1 || CharacterTable.ClassOf(codes[kept - 1]) < rank);
            if (reachesStarter && CharacterTable.Join(codes[starter], code) is { } joined)
            {
                codes[starter] = joined;
                continue;
            }
            starter = rank == 0 ? kept : starter;
            codes[kept++] = code;
        }
        codes.RemoveRange(kept, codes.Count - kept);
    }
}
