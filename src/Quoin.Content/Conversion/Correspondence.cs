using Quoin.Content.Catalog;
using Quoin.Schema;
using Quoin.Schema.Models;

namespace Quoin.Content.Conversion;

/// <summary>Which models and fields of two schemas are the same, going by their stable ids.</summary>
internal sealed class Correspondence
{
    private readonly Dictionary<object, long> ids = [];
    private readonly Dictionary<long, object> before = [];
    private readonly Dictionary<long, object> after = [];

    private readonly Dictionary<(FieldType, FieldType), Dictionary<string, string>> renamedWords = [];

    public Correspondence(StoredSchema from, StoredSchema to, bool isUndo = false)
    {
        (From, To, IsUndo) = (from, to, isUndo);
        Register(from, before);
        Register(to, after);
    }

    public StoredSchema From { get; }

    public StoredSchema To { get; }

    /// <summary>The markers are in <see cref="From"/>, and work backwards.</summary>
    public bool IsUndo { get; }

    /// <summary>For a model or field that <see cref="To"/> revives, the schema version that it comes back from.</summary>
    public long? RevivedFrom(object item) =>
        !IsUndo && To.Ids.Revived is { } revived && revived.TryGetValue(ids[item], out var version) ? version : null;

    /// <summary>Whether a model or field that <see cref="From"/> lacks comes with its data.</summary>
    public bool Returns(object item) => IsUndo || RevivedFrom(item) is not null;

    /// <summary>The sync had <c>--revive</c>, so it reverses the markers that it drops.</summary>
    public bool TakesBack => (IsUndo ? From : To).Ids.Revived is not null;

    public Moves Moves => field ??= new Moves(this);

    /// <inheritdoc cref="LiteralRenames.Between"/>
    public Dictionary<string, string> RenamedWords(FieldType old, FieldType next) =>
        renamedWords.TryGetValue((old, next), out var known) ? known : renamedWords[(old, next)] = LiteralRenames.Between(old, next, this);

    /// <summary>The same model or field in the older schema, if it was there.</summary>
    public T? Before<T>(T item)
        where T : class => before.GetValueOrDefault(ids[item]) as T;

    public T? After<T>(T item)
        where T : class => after.GetValueOrDefault(ids[item]) as T;

    /// <summary>What a model or field of either schema keeps through a rename.</summary>
    public long IdOf(object item) => ids[item];

    /// <summary>Whether a member of an old type is this member of a new one. Lists are alike if their items share a member.</summary>
    public bool Continues(FieldType old, FieldType next, int depth = 0) =>
        (old, next) switch
        {
            (NestedType a, NestedType b) => After(a.Model) == b.Model,
            (ReferenceType a, ReferenceType b) => After(a.Target) == b.Target,
            (ListType a, ListType b) => depth >= Limits.SchemaNesting
                || a.Item.Alternatives.Any(item => b.Item.Alternatives.Any(other => Continues(item, other, depth + 1))),
            _ => old == next,
        };

    public FieldType? Counterpart(FieldType oldMember, FieldType next) =>
        next.Alternatives.FirstOrDefault(member => Continues(oldMember, member));

    private void Register(StoredSchema stored, Dictionary<long, object> byId)
    {
        foreach (var model in stored.Schema.Models)
        {
            var modelIds = stored.Ids.Models[model.Name];
            byId[ids[model] = modelIds.Id] = model;
            foreach (var field in model.Fields)
                byId[ids[field] = modelIds.Fields[field.Name].Id] = field;
        }
    }
}
