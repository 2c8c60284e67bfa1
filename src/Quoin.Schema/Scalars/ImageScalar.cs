namespace Quoin.Schema.Scalars;

internal static partial class KnownScalars
{
    public static readonly Scalar Image = Register(new ImageScalar());
}

internal sealed class ImageScalar() : AssetScalar("Image")
{
    public override IReadOnlyList<string> OtherNames => ["ImageType"];

    public override string Meaning => "The address of a picture.";
}
