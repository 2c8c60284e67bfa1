namespace Quoin.Schema.Scalars;

internal static partial class KnownScalars
{
    public static readonly Scalar File = Register(new FileScalar());
}

internal sealed class FileScalar() : AssetScalar("File")
{
    public override string Meaning => "The address of a file.";
}
