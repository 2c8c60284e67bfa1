namespace Quoin.Schema.Scalars;

/// <summary>Every scalar. Each adds itself here from its own file, since searching the assembly would slow every command's start.</summary>
internal static partial class KnownScalars
{
    private static List<Scalar>? registered;

    // A static constructor runs after the fields of every part.
    static KnownScalars() => All = [.. (registered ?? []).OrderBy(scalar => scalar.Name, StringComparer.Ordinal)];

    public static IReadOnlyList<Scalar> All { get; }

    /// <summary>By its name or one of its other names.</summary>
    public static Scalar? Find(string name) => All.FirstOrDefault(scalar => scalar.Name == name || scalar.OtherNames.Contains(name));

    private static Scalar Register(Scalar scalar)
    {
        (registered ??= []).Add(scalar);
        return scalar;
    }
}
