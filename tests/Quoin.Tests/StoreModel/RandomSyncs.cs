using System.Text.Json.Nodes;
using Quoin.Tests.StoreModel.Reference;

namespace Quoin.Tests.StoreModel;

/// <summary>Changes of the schema in force, one field or name at a time.</summary>
internal sealed class RandomSyncs(Random random, ReferenceStore store)
{
    private static readonly Field[] Additions =
    [
        new("extra", Kind.String),
        new("rank", Kind.Int) { Default = 7 },
        new("creed", Kind.String) { Required = true },
        Field.To("owner", "Tag", "cascade") with
        {
            Required = true,
        },
    ];

    private int names;

    public Step Next()
    {
        var collection = store.Shape[random.OneOf<Entry>(store.Entries).Model];
        var fields = collection.Fields.Where(field => field is { Key: not ("name" or "slug"), IsFixed: false }).ToList();
        var absent = Additions
            .Concat(Shape.First[collection.Key].Fields)
            .Where(field => collection.Find(field.Key) is null && !(field.Required && field.Target == collection.Key));

        IEnumerable<Step> Each(IEnumerable<Field> chosen, Func<Field, Field?> change) =>
            chosen.Select(field => new SyncField(collection.Key, field.Key, change(field)));
        (int Weight, IEnumerable<Step> Steps)[] kinds =
        [
            (4, Each(absent, field => field)),
            (6, absent.Select(field => new SyncField(collection.Key, field.Key, field) { Revives = true })),
            (4, Each(fields.Count > 1 ? fields : [], _ => null)),
            (1, Each(fields, field => field with { Name = $"{field.Key}{++names}" })),
            (4, Each(fields.Where(IsPlain), field => field with { Kind = field.Kind == Kind.Int ? Kind.String : Kind.Int })),
            (1, Each(fields.Where(field => field.Kind == Kind.Boolean), field => field with { Default = JsonValue.Create(true) })),
            (2, Each(fields.Where(field => field is { Kind: Kind.String, Required: true }), field => field with { MaxLength = 2 })),
            (1, [new RenameModel(collection.Key, $"{collection.Key}{++names}")]),
        ];
        return random.OneOf<Step>(
            random.ByWeight(kinds.Select(kind => (kind.Weight, kind.Steps.ToList())).Where(kind => kind.Item2.Count > 0))
        );
    }

    /// <summary>A rule, a renamed literal, a move, or a new name for a field that a rule reads.</summary>
    public Step Remodel()
    {
        var (tone, caption, low) = (
            store.Shape["Event"].Find("tone")!,
            store.Shape["Event"].Find("caption")!,
            store.Shape["Event"].Find("low")!
        );
        Step Change(Field field) => new SyncField("Event", field.Key, field);
        return random.OneOf(
            new SyncRule(random.OneOf(Enum.GetValues<Rule>())),
            new SyncRule(random.OneOf(Enum.GetValues<Rule>())),
            Change(tone with { Words = tone.Words.SetItem(random.OneOf("x", "y"), $"word{++names}") }),
            Change(caption with { IsBoxed = !caption.IsBoxed }),
            Change(low with { Name = $"low{++names}" })
        );
    }

    private static bool IsPlain(Field field) => field is { Kind: Kind.String or Kind.Int, Required: false, Unique: false, Default: null };
}
