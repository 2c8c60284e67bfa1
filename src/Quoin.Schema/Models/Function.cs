namespace Quoin.Schema.Models;

internal sealed record Parameter(string Name, FieldType Type, bool IsOptional = false);

internal sealed record Function(string Name, IReadOnlyList<Parameter> Parameters, FieldType ReturnType)
{
    /// <summary>The one built-in function. Its name is historical: it calls the configured image model.</summary>
    public static readonly Function Picture = new("DALLE3", [new Parameter("prompt", ScalarType.String)], ScalarType.Image);
}
