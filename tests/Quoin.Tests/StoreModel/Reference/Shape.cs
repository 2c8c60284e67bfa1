using System.Collections.Immutable;
using System.Text;

namespace Quoin.Tests.StoreModel.Reference;

/// <param name="Key">Its first name, which steps know it by.</param>
internal sealed record Collection(string Key, ImmutableList<Field> Fields)
{
    public string Name { get; init; } = Key;

    public Field? Find(string key) => Fields.Find(field => field.Key == key);
}

/// <summary>A schema, as much of it as the reference needs.</summary>
internal sealed record Shape(ImmutableList<Collection> Collections)
{
    public const string Function = "shout";

    public static readonly IReadOnlyList<Field> LinkFields =
    [
        new("label", Kind.String) { Default = "more" },
        Field.To("related", "Post", "unset"),
        Field.To("source", "Tag", "cascade"),
        Field.To("pinned", "Tag", "restrict"),
    ];

    public static readonly Shape First = new([
        new(
            "Tag",
            [
                new("name", Kind.String) { Required = true },
                new("slug", Kind.String) { Unique = true, PipedFrom = "name" },
                new("badge", Kind.String) { Default = "NEW" },
                Field.To("parent", "Tag", "cascade"),
                Field.To("twin", "Tag", "restrict"),
                Field.To("cover", "Post", "unset"),
            ]
        ),
        new(
            "Post",
            [
                new("title", Kind.String) { Required = true },
                new("code", Kind.String) { Unique = true },
                new("size", Kind.String),
                new("featured", Kind.Boolean),
                Field.To("topic", "Tag", "unset"),
                Field.To("tags", "Tag", "unset") with
                {
                    IsList = true,
                },
                new("links", Kind.Link) { IsList = true },
            ]
        ),
        new(
            "Note",
            [
                new("stars", Kind.Int),
                Field.To("post", "Post", "cascade") with
                {
                    Required = true,
                },
                Field.To("about", "Tag", "cascade") with
                {
                    IsList = true,
                },
                Field.To("quotes", "Post", "restrict") with
                {
                    IsList = true,
                },
            ]
        ),
    ]);

    public Collection this[string key] => Collections.Single(collection => collection.Key == key);

    /// <summary>The body of the piped function. Different sources can give one output.</summary>
    public static string Pipe(string text) => text.ToUpperInvariant();

    public Shape With(Collection next) => new(Collections.Replace(this[next.Key], next));

    /// <summary>The .laizy file, with a marker on whatever had another name before.</summary>
    public string Source(Shape before)
    {
        var text = new StringBuilder($"fn {Function}(text: String) => String\n");
        foreach (var collection in Collections)
        {
            var old = before[collection.Key];
            var marker = old.Name == collection.Name ? "" : $" @renamedFrom(\"{old.Name}\")";
            var fields = collection.Fields.Select(field =>
                field.Declaration(this, old.Fields.Find(other => other.Id == field.Id && other.Name != field.Name)?.Name)
            );
            text.Append(Model(collection.Name + marker, fields));
        }
        return text + Model("Link @embedded", LinkFields.Select(field => field.Declaration(this)));
    }

    private static string Model(string head, IEnumerable<string> fields) => $"model {head} {{\n  {string.Join("\n  ", fields)}\n}}\n";
}
