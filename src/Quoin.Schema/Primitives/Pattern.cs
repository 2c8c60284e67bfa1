using System.Text.RegularExpressions;
using Acornima;
using Quoin.Schema.Text;

namespace Quoin.Schema.Primitives;

/// <summary>An ECMAScript regular expression. .NET's own differ ("$" matches before a last line break), so it is translated.</summary>
internal sealed class Pattern(string source) : IEquatable<Pattern>
{
    private readonly Lazy<(Regex? Regex, string? Problem)> translation = new(() => Translate(source));

    public string Source { get; } = source;

    /// <summary>Why it cannot be used, or null.</summary>
    public string? Problem => translation.Value.Problem;

    /// <summary>Null when matching took longer than <see cref="Limits.PatternTime"/>.</summary>
    public bool? IsMatch(string text)
    {
        try
        {
            return translation.Value.Regex?.IsMatch(text) ?? false;
        }
        catch (RegexMatchTimeoutException)
        {
            return null;
        }
    }

    public bool Equals(Pattern? other) => Source == other?.Source;

    public override bool Equals(object? obj) => Equals(obj as Pattern);

    public override int GetHashCode() => Source.GetHashCode();

    private static (Regex?, string?) Translate(string source)
    {
        try
        {
            // JSON Schema validators use the u flag. Patterns that only the older syntax allows, such as \_, still work.
            var flags = Tokenizer.ValidateRegExp(source, "u", out _) ? "u" : "";
#pragma warning disable CS0618 // Acornima 2 drops the translation, so the package stays on 1.x. PatternTests compare it with Node.
            return (Tokenizer.AdaptRegExp(source, flags, compiled: false, Limits.PatternTime, throwIfNotAdaptable: true).Regex, null);
#pragma warning restore CS0618
        }
        catch (ParseErrorException error)
        {
            return (null, Wording.LowerFirst(error.Description.Split(": ")[^1]));
        }
        catch (InsufficientExecutionStackException)
        {
            return (null, "it is nested too deeply");
        }
    }
}
