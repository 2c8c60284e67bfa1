using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Quoin.Schema.Scalars;

internal static partial class KnownScalars
{
    public static readonly Scalar Url = Register(new UrlScalar());
}

internal sealed partial class UrlScalar() : CheckedTextScalar("Url")
{
    public override IReadOnlyList<string> ForeignNames => ["uri"];

    public override string Meaning => "An address that is safe to link to: http, https, mailto, tel or a path.";

    public override string Expectation => "an address that starts with https://, http://, mailto:, tel:, / or #, and has no spaces";

    public override Spellings Spellings { get; } = PlainText with { Prompt = "UrlString" };

    public override bool HasForm(string text) => Start().IsMatch(text) && !Unsafe().IsMatch(text);

    public override IReadOnlyList<JsonNode> Samples(SampleWish wish) => [$"https://example.com/{wish.Distinct}"];

    /// <summary>Two slashes would lead to another site, under the look of a path.</summary>
    [GeneratedRegex(@"^(https?://[\w\[]|mailto:.|tel:[+(]*[0-9]|/(?!/)|#)", RegexOptions.IgnoreCase)]
    private static partial Regex Start();

    /// <summary>Browsers drop or rewrite these, and a backslash is a slash to them.</summary>
    [GeneratedRegex(@"[\s\p{Cc}\\<>""]")]
    private static partial Regex Unsafe();
}
