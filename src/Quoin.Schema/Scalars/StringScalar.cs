using System.Text.Json.Nodes;

namespace Quoin.Schema.Scalars;

internal static partial class KnownScalars
{
    public static readonly Scalar String = Register(new StringScalar());
}

internal sealed class StringScalar() : TextScalar("String")
{
    public override IReadOnlyList<string> ForeignNames => ["text", "str", "varchar", "uuid"];

    public override bool IsCore => true;

    public override string Meaning => "Any text.";

    public override Spellings Spellings => PlainText;

    public override bool IsProse => true;

    public override IReadOnlyList<JsonNode> Samples(SampleWish wish) => [wish.Label];
}
