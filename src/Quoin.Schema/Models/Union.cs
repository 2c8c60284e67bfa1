namespace Quoin.Schema.Models;

/// <summary>The attributes of a union's literal.</summary>
internal sealed record LiteralNote(string? Label, string? RenamedFrom, IReadOnlyList<CustomAttribute> Attributes);

internal sealed class Union(string name)
{
    private IReadOnlyList<FieldType>? alternatives;

    public string Name { get; } = name;

    /// <summary>As declared; a member may be another union.</summary>
    public List<FieldType> Members { get; } = [];

    /// <summary>For those of its own literals that have attributes.</summary>
    public Dictionary<LiteralType, LiteralNote> Notes { get; } = [];

    /// <summary>The members with inner unions spread out. Ask only once every union has its members.</summary>
    public IReadOnlyList<FieldType> Alternatives => alternatives ??= [.. Members.SelectMany(member => member.Alternatives).Distinct()];

    /// <summary><see cref="Notes"/>, with those of inner unions.</summary>
    public IReadOnlyList<KeyValuePair<LiteralType, LiteralNote>> AllNotes =>
        field ??= [.. Notes.Concat(Members.OfType<UnionType>().SelectMany(inner => inner.Union.AllNotes)).DistinctBy(note => note.Key)];
}
