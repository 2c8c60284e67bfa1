namespace Quoin.Schema.Emit;

/// <summary>The fixed parts of generated code, which are kept as source files so that they can be linted.</summary>
internal static class Resources
{
    public static string Read(string name)
    {
        using var reader = new StreamReader(
            typeof(Resources).Assembly.GetManifestResourceStream(name) ?? throw new InvalidOperationException($"The build left out {name}.")
        );
        return reader.ReadToEnd();
    }
}
