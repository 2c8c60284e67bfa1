using Quoin.Schema.Models;
using Quoin.Schema.Scalars;

namespace Quoin.Schema.Binding;

/// <summary>The types that an attribute makes sense on.</summary>
internal sealed record TypeRule(string Description, Func<FieldType, bool> Accepts)
{
    public static readonly TypeRule Text = new("text", type => type.Leaves().Any(leaf => leaf.IsText));
    public static readonly TypeRule SingleText = new("a single text", type => type.Primitive?.IsText == true && type is not ReferenceType);
    public static readonly TypeRule Slugs = new("a Slug", type => type is ScalarType { Kind: SlugScalar });
    public static readonly TypeRule Times = new("a DateTime or a Date", type => type is ScalarType { Kind.ValueAt: not null });
    public static readonly TypeRule EntryLists = new("a list of one collection, such as Talk[]", type =>
        type is ListType { Item: ReferenceType }
    );
    public static readonly TypeRule Titles = new("a single text, number, date or choice", type =>
        type.Primitive is not null && !type.Models().Any()
    );
    public static readonly TypeRule Assets = new("an Image or a File", type =>
        type.Leaves().Any(leaf => leaf is ScalarType { Kind.IsAsset: true })
    );
    public static readonly TypeRule Numbers = new("numbers", type => type.Leaves().Any(leaf => leaf.IsNumber));
    public static readonly TypeRule Lists = new("lists", type => type.Alternatives.Any(member => member is ListType));
    public static readonly TypeRule References = new("references", type => type.Leaves().Any(leaf => leaf is ReferenceType));
    public static readonly TypeRule Primitives = new("single values such as text, numbers, dates and references", type =>
        type.Primitive is not null
    );

    public static readonly TypeRule Prose = new("fields that hold text", type =>
        type.Leaves().Any(leaf => leaf is NestedType or LiteralType { Value: string } || leaf.IsText)
    );
}
