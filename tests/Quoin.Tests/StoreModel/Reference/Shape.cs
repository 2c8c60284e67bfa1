using System.Collections.Immutable;
using System.Text;

namespace Quoin.Tests.StoreModel.Reference;

/// <param name="Key">Its first name, which steps know it by.</param>
internal sealed record Collection(string Key, ImmutableList<Field> Fields)
{
    public string Name { get; init; } = Key;

    public ImmutableHashSet<Rule> Rules { get; init; } = [];

    public Field? Find(string key) => Fields.Find(field => field.Key == key);
}

/// <summary>Everything but its name is a key.</summary>
internal sealed record Inverse(string Owner, string Name, string Source, string Through);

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

    /// <summary>Each is declared while the field that it goes through is there.</summary>
    private static readonly Inverse[] AllInverses = [new("Post", "notes", "Note", "post"), new("Tag", "posts", "Post", "tags")];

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
                new("photo", Kind.Image),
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
        new(
            "Event",
            [
                new("headline", Kind.String) { Required = true, IsFixed = true },
                new("motto", Kind.String)
                {
                    PipedFrom = "headline",
                    Once = true,
                    IsFixed = true,
                },
                new("path", Kind.Slug)
                {
                    From = "headline",
                    Unique = true,
                    IsFixed = true,
                },
                new("since", Kind.Date) { Stamp = true, IsFixed = true },
                new("mail", Kind.Email) { Unique = true, Insensitive = true },
                new("low", Kind.Int) { IsFixed = true },
                new("high", Kind.Int) { IsFixed = true },
                new("tone", Kind.Choice)
                {
                    Words = ImmutableSortedDictionary<string, string>.Empty.Add("x", "x").Add("y", "y"),
                    IsFixed = true,
                },
                new("caption", Kind.String) { IsFixed = true },
                new("pair", Kind.Pair),
                Field.To("venue", "Tag", "unset"),
            ]
        )
        {
            Rules = [Rule.HighAtLeastLow, Rule.UniqueLowAndTone],
        },
    ]);

    public Collection this[string key] => Collections.Single(collection => collection.Key == key);

    /// <summary>The body of the piped function. Different sources can give one output.</summary>
    public static string Pipe(string text) => text.ToUpperInvariant();

    public IEnumerable<Inverse> InversesOf(Collection collection) =>
        AllInverses.Where(inverse => inverse.Owner == collection.Key && this[inverse.Source].Find(inverse.Through) is not null);

    public Shape With(Collection next) => new(Collections.Replace(this[next.Key], next));

    /// <summary>The .laizy file, with a marker on whatever had another name before.</summary>
    public string Source(Shape before)
    {
        var text = new StringBuilder($"fn {Function}(text: String) => String\n");
        foreach (var collection in Collections)
        {
            var old = before[collection.Key];
            var marker = old.Name == collection.Name ? "" : $" @renamedFrom(\"{old.Name}\")";
            string? FormerName(Field field) =>
                old.Fields.Find(other => other.Id == field.Id) switch
                {
                    { IsBoxed: true } when !field.IsBoxed => $"{field.Name}.value",
                    { } other when other.Name != field.Name => other.Name,
                    _ => null,
                };
            var fields = collection.Fields.Select(field => field.Declaration(this, FormerName(field)));
            var inverses = InversesOf(collection)
                .Select(inverse =>
                    $"{inverse.Name}: {this[inverse.Source].Name}[] {{ inverse: \"{this[inverse.Source].Find(inverse.Through)!.Name}\" }}"
                );
            var rules = string.Concat(collection.Rules.Order().Select(rule => $" {rule.Declaration(collection)}"));
            text.Append(Model(collection.Name + marker + rules, fields.Concat(inverses)));
        }

        var (words, formerWords) = (this["Event"].Find("tone")!.Words, before["Event"].Find("tone")!.Words);
        var members = words.Select(word =>
            $"\"{word.Value}\"" + (formerWords[word.Key] == word.Value ? "" : $" @renamedFrom(\"{formerWords[word.Key]}\")")
        );
        text.Append($"union Choice = {string.Join(" | ", members)}\n").Append(Model("Pair @embedded", ["a: String", "b: String"]));
        if (this["Event"].Find("caption") is { IsBoxed: true } boxed)
            text.Append(Model("Box @embedded", [$"value: String {{ renamedFrom: \"^.{boxed.Name}\" }}"]));
        return text + Model("Link @embedded", LinkFields.Select(field => field.Declaration(this)));
    }

    private static string Model(string head, IEnumerable<string> fields) => $"model {head} {{\n  {string.Join("\n  ", fields)}\n}}\n";
}
