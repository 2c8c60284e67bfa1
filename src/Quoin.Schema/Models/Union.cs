namespace Quoin.Schema.Models;

internal sealed class Union(string name)
{
    private IReadOnlyList<FieldType>? alternatives;

    public string Name { get; } = name;

    /// <summary>As declared; a member may be another union.</summary>
    public List<FieldType> Members { get; } = [];

    /// <summary>The members with inner unions spread out. Ask only once every union has its members.</summary>
    public IReadOnlyList<FieldType> Alternatives => alternatives ??= [.. Members.SelectMany(member => member.Alternatives).Distinct()];
}
