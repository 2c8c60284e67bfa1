namespace Quoin.Schema.Emit;

internal sealed record GeneratedFile(string Name, string Text)
{
    public const string Header = "// DO NOT EDIT - This file is auto-generated";

    /// <summary>Text that every version of this file holds, by which it is told from a person's file of the same name.</summary>
    public string Signature { get; init; } = Header;
}
