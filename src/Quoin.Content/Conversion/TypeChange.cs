using Quoin.Schema.Models;
using Quoin.Schema.Scalars;

namespace Quoin.Content.Conversion;

/// <summary>How one field's type differs, looking through lists and unions but not into nested models, whose fields speak for themselves.</summary>
internal sealed class TypeChange
{
    private readonly Correspondence correspondence;
    private readonly HashSet<(FieldType, FieldType)> compared = [];

    public TypeChange(FieldType old, FieldType next, Correspondence correspondence)
    {
        this.correspondence = correspondence;
        Compare(old, next);
    }

    /// <summary>The impact of converting values; null where none are converted.</summary>
    public Impact? Conversion { get; private set; }

    public List<FieldType> AddedMembers { get; } = [];

    public List<FieldType> RemovedMembers { get; } = [];

    public List<(string From, string To)> RenamedWords { get; } = [];

    public bool CanAlterValues => Conversion is not null || RemovedMembers.Count + RenamedWords.Count > 0;

    private void Compare(FieldType old, FieldType next)
    {
        if (!compared.Add((old, next)))
            return;

        switch (old, next)
        {
            case (ListType from, ListType to):
                Compare(from.Item, to.Item);
                break;
            case (UnionType, UnionType):
                CompareMembers(old, next);
                break;
            case (ScalarType { Kind: StringScalar }, not ScalarType { Kind: StringScalar }):
            case (ScalarType { Kind: CheckedTextScalar or DateScalar }, ScalarType { Kind: TextScalar or DateTimeScalar }) when old != next:
            case ({ IsNumber: true }, { IsNumber: true } or ScalarType { Kind: StringScalar }) when old != next:
                Raise(Impact.Warning);
                break;
            case (_, ListType list):
                Raise(Impact.Warning);
                Compare(old, list.Item);
                break;
            case var _ when !correspondence.Continues(old, next):
                Raise(Impact.Destructive);
                break;
        }
    }

    private void CompareMembers(FieldType old, FieldType next)
    {
        var renamed = correspondence.RenamedWords(old, next);
        foreach (var member in old.Alternatives)
        {
            if (member is LiteralType { Value: string word } && renamed.TryGetValue(word, out var newWord))
                RenamedWords.Add((word, newWord));
            else if (correspondence.Counterpart(member, next) is { } counterpart)
                Compare(member, counterpart);
            else
                RemovedMembers.Add(member);
        }
        var others = next.Alternatives.Except(renamed.Values.Select(word => new LiteralType(word)));
        AddedMembers.AddRange(others.Where(member => !old.Alternatives.Any(former => correspondence.Continues(former, member))));
    }

    private void Raise(Impact impact) => Conversion = Conversion > impact ? Conversion : impact;
}
