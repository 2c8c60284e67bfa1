using Quoin.Schema.Models;

namespace Quoin.Compose.Parsing;

/// <summary>What the schema allows at one place, as far as syntax can tell. It never refuses what the validator would take.</summary>
internal sealed class Slot
{
    /// <summary>Inside a Json field, or inside something that the schema has no place for.</summary>
    public static readonly Slot Anything = new([ScalarType.Json]);

    private readonly List<FieldType> types;
    private readonly List<Model> models;
    private readonly Dictionary<string, Member> members = [];
    private List<(ulong Required, ulong Allowed)>? keysOfModels;
    private Slot? item;

    public Slot(IEnumerable<FieldType> declared)
    {
        types = [.. declared.SelectMany(type => type.Alternatives).Distinct()];
        models = [.. types.OfType<NestedType>().Select(nested => nested.Model)];
        IsFree = types.Contains(ScalarType.Json);
        TakesObject = IsFree || models.Count > 0;
        TakesList = IsFree || types.Exists(type => type is ListType);
        TakesText = IsFree || types.Exists(type => type.Scalar?.Spellings.JsonType is "string");
        TakesNumberOrBoolean = IsFree || types.Exists(type => type.Scalar?.Spellings.JsonType is not (null or "string"));
    }

    /// <summary>Any value fits, with any keys.</summary>
    public bool IsFree { get; }

    public bool TakesObject { get; }

    public bool TakesList { get; }

    public bool TakesText { get; }

    public bool TakesNumberOrBoolean { get; }

    public Slot Item => IsFree ? Anything : item ??= new Slot(types.OfType<ListType>().Select(list => list.Item));

    /// <summary>Null where no model here has the key.</summary>
    public Member? Find(string key)
    {
        if (IsFree)
            return new Member(Anything, 0);

        keysOfModels ??= ListKeys();
        if (members.TryGetValue(key, out var exact))
            return exact;
        if (models.Select(model => Vocabulary.FieldOf(model, key)).FirstOrDefault(field => field is not null) is { } similar)
            return members[similar.Name];
        return Vocabulary.Fold(key) == "type" ? members[Vocabulary.WireTag] : null;
    }

    /// <param name="keys">The bits of an object's members.</param>
    public bool IsCompleteWith(ulong keys)
    {
        if (IsFree)
            return true;
        foreach (var (required, allowed) in keysOfModels ??= ListKeys())
        {
            if ((required & ~keys) == 0 && (keys & ~allowed) == 0)
                return true;
        }
        return false;
    }

    private List<(ulong, ulong)> ListKeys()
    {
        var tag = new Member(new Slot([ScalarType.String]), 0);
        (members[Vocabulary.WireTag], members[SystemFields.TypeTag]) = (tag, tag);

        // Past the 64th name there is no bit left, and only the validator misses or minds such a key.
        var bit = 1UL;
        foreach (var namesakes in models.SelectMany(model => model.Fields).GroupBy(field => field.Name))
        {
            members[namesakes.Key] = new Member(new Slot(namesakes.Select(field => field.Type)), bit);
            bit <<= 1;
        }

        ulong BitsOf(IEnumerable<Field> fields) => fields.Aggregate(0UL, (bits, field) => bits | members[field.Name].Bit);
        return models.ConvertAll(model =>
            (BitsOf(model.Fields.Where(field => field is { IsMandatory: true, Pipe: null })), BitsOf(model.Fields))
        );
    }

    /// <param name="Bit">Stands for the key among those of its object.</param>
    internal readonly record struct Member(Slot Slot, ulong Bit);
}
