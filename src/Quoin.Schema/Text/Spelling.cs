namespace Quoin.Schema.Text;

/// <summary>Finds the name that a misspelt one was meant to be.</summary>
internal static class Spelling
{
    private const int LongestCompared = 64;

    public static string? Closest(string typed, IEnumerable<string> candidates)
    {
        if (typed.Length > LongestCompared)
            return null;

        string? closest = null;
        var allowed = typed.Length switch
        {
            <= 4 => 1,
            <= 8 => 2,
            _ => 3,
        };
        foreach (var candidate in candidates)
        {
            if (Math.Abs(candidate.Length - typed.Length) > allowed)
                continue;

            var distance = Distance(typed, candidate);
            if (distance <= allowed)
                (closest, allowed) = (candidate, distance - 1);
        }
        return closest;
    }

    /// <summary>A sentence to append to an error: the likely name, or else the names to choose from.</summary>
    public static string Suggest(string typed, IEnumerable<string> candidates)
    {
        var names = candidates.ToList();
        if (Closest(typed, names) is { } closest)
            return $"Did you mean \"{closest}\"?";
        return names.Count == 0 ? "There are none to choose from." : $"Choose from {Wording.List(names)}.";
    }

    /// <summary>Edits between two words, blind to case; swapping two neighbours is one edit.</summary>
    private static int Distance(string a, string b)
    {
        Span<int> twoBack = stackalloc int[b.Length + 1];
        Span<int> previous = stackalloc int[b.Length + 1];
        Span<int> current = stackalloc int[b.Length + 1];
        for (var j = 0; j <= b.Length; j++)
            previous[j] = j;

        for (var i = 1; i <= a.Length; i++)
        {
            current[0] = i;
            for (var j = 1; j <= b.Length; j++)
            {
                var replace = previous[j - 1] + (Same(a[i - 1], b[j - 1]) ? 0 : 1);
                current[j] = Math.Min(replace, Math.Min(previous[j], current[j - 1]) + 1);
                if (i > 1 && j > 1 && Same(a[i - 1], b[j - 2]) && Same(a[i - 2], b[j - 1]))
                    current[j] = Math.Min(current[j], twoBack[j - 2] + 1);
            }
            previous.CopyTo(twoBack);
            current.CopyTo(previous);
        }
        return previous[b.Length];
    }

    private static bool Same(char a, char b) => char.ToLowerInvariant(a) == char.ToLowerInvariant(b);
}
