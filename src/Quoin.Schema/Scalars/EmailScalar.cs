using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Quoin.Schema.Scalars;

internal static partial class KnownScalars
{
    public static readonly Scalar Email = Register(new EmailScalar());
}

internal sealed partial class EmailScalar() : CheckedTextScalar("Email")
{
    /// <summary>What SMTP can deliver to.</summary>
    private const int Longest = 254;

    public override string Meaning => "An email address.";

    public override string Expectation => "an email address such as \"ada@example.com\"";

    public override Spellings Spellings { get; } = PlainText with { Prompt = "EmailString" };

    public override bool HasForm(string text) => text.Length <= Longest && Address().IsMatch(text);

    public override IReadOnlyList<JsonNode> Samples(SampleWish wish) => [$"sample{wish.Distinct}@example.com"];

    [GeneratedRegex(
        """
            ^ [\w!\#$%&'*+/=?^`{|}~-]+ (\.[\w!\#$%&'*+/=?^`{|}~-]+)*
            @ ([\p{L}\p{N}] [\p{L}\p{M}\p{N}-]* (?<!-) \.)+ \p{L} [\p{L}\p{M}\p{N}-]+ (?<!-) \z
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Address();
}
