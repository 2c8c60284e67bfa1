using System.Text;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;
using Quoin.Schema.Values;

namespace Quoin.Compose.Providers.Sample;

/// <summary>Placeholder text that meets a field's lengths and pattern.</summary>
internal sealed class SampleText(string pattern, Random random, int stretch)
{
    private const int Attempts = 300;
    private const string Characters =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 -_.,:;/@#+!?$%&*=()[]{}<>'\"|~^`\\\n\téÄ中あЖж";

    private static readonly (int Least, int Most) NoBounds = (-1, -1);

    private int position;

    /// <summary>The first that fits: a wish, the last wish in a common form, or text spelled from the pattern.</summary>
    public static string Fitting(string[] wishes, Constraints constraints, int? seed)
    {
        var slug = wishes[^1].ToLowerInvariant().Replace(' ', '-');
        string[] forms = [wishes[^1], slug, $"{slug}@example.com", $"https://example.com/{slug}"];
        var spelled = constraints.Pattern is not { } pattern
            ? []
            : Enumerable
                .Range(0, Attempts)
                .Select(i =>
                    new SampleText(
                        pattern.Source,
                        new Random((seed ?? 0) + i),
                        i % 3 == 0 ? (constraints.MinLength ?? 0) + 4 : 1 + (i % 8)
                    ).Choice()
                );
        return wishes
            .Concat(forms.Select(form => Resize(form, constraints, seed)))
            .Concat(spelled)
            .FirstOrDefault(text => ScalarRules.Breach(text, ScalarType.String, constraints) is null, wishes[^1]);
    }

    /// <summary>Cutting keeps the number at the end, which is what makes a unique value unique.</summary>
    private static string Resize(string text, Constraints constraints, int? seed)
    {
        if (constraints.MaxLength is not { } most || text.Length <= most)
            return text.PadRight(Math.Min(constraints.MinLength ?? 0, Limits.ReplyCharacters), 'x');
        var digits = $"{seed}";
        var tail = digits.Length > most ? digits[^most..] : digits;
        return text[..(most - tail.Length)] + tail;
    }

    private bool At(string start) => pattern.AsSpan(position).StartsWith(start);

    private string Choice()
    {
        List<string> options = [Sequence()];
        while (At("|"))
        {
            position++;
            options.Add(Sequence());
        }
        return options[random.Next(options.Count)];
    }

    private string Sequence()
    {
        var text = new StringBuilder();
        while (position < pattern.Length && !At("|") && !At(")"))
        {
            var start = position;
            var first = Atom();
            var atomEnd = position;
            var count = Repeats();
            var end = position;
            // A repeated class is drawn anew each time; a repeated group is copied, which keeps nested ones cheap.
            for (var i = 0; i < count && text.Length < Limits.ReplyCharacters / Attempts; i++)
                text.Append(i == 0 || pattern[start] == '(' ? first : OneOf(pattern[start..atomEnd]));
            position = end;
        }
        return text.ToString();
    }

    private string Atom()
    {
        var start = position;
        if (At("("))
        {
            var isLookaround = At("(?=") || At("(?!") || At("(?<=") || At("(?<!");
            position = !At("(?") ? position + 1 : pattern.IndexOfAny([':', '=', '!', '>'], position) + 1;
            var inner = Choice();
            position = Math.Min(position + 1, pattern.Length);
            return isLookaround ? "" : inner;
        }

        if (At("["))
        {
            position++;
            while (position < pattern.Length && !At("]"))
                position += At("\\") ? 2 : 1;
        }
        else if (At("\\p{") || At("\\P{") || At("\\u{"))
        {
            position = pattern.IndexOf('}', position);
        }
        else if (At("\\"))
        {
            position += LengthAfterBackslash();
        }
        position = Math.Clamp(position + 1, start + 1, pattern.Length);
        return OneOf(pattern[start..position]);
    }

    private int LengthAfterBackslash()
    {
        if (At("\\u"))
            return "uFFFF".Length;
        return At("\\x") ? "xFF".Length : 1;
    }

    private string OneOf(string atom)
    {
        if (atom is "^" or "$" or "\\b" or "\\B" || (atom.Length == 1 && atom != "."))
            return atom is "^" or "$" or ['\\', _] ? "" : atom;

        var matcher = new Pattern($"^{atom}$");
        var matching = (Characters + atom).Where(c => !char.IsSurrogate(c) && matcher.IsMatch($"{c}") == true).ToList();
        if (matching.Count == 0)
            return "";

        var reach = random.Next(2) == 0 ? Math.Min(matching.Count, 26) : matching.Count;
        return $"{matching[random.Next(reach)]}";
    }

    private int Repeats()
    {
        var (least, most) = At("{") ? BracedBounds() : SignBounds();
        if (least < 0)
            return 1;
        position += At("*?") || At("+?") || At("??") || At("}?") ? 2 : 1;
        return random.Next(2) == 0 ? most : random.Next(least, Math.Max(least, most) + 1);
    }

    private (int Least, int Most) SignBounds()
    {
        if (At("*"))
            return (0, stretch);
        if (At("+"))
            return (1, stretch);
        return At("?") ? (0, 1) : NoBounds;
    }

    /// <summary>Moves to the closing brace, unless the opening one is only a character.</summary>
    private (int Least, int Most) BracedBounds()
    {
        var close = pattern.IndexOf('}', position);
        if (close < 0)
            return NoBounds;

        var bounds = pattern[(position + 1)..close].Split(',');
        if (!int.TryParse(bounds[0], out var from))
            return NoBounds;

        position = close;
        return (from, int.TryParse(bounds[^1], out var to) ? Math.Min(to, from + stretch) : from + stretch);
    }
}
