using System.Text.Json.Nodes;

namespace Quoin.Tests.Replies;

/// <summary>A seeded schema, and a valid value for it.</summary>
internal sealed class RandomReply
{
    private static readonly string[] Names = ["title", "body", "items", "note", "size", "type", "parts", "meta"];
    private static readonly string[] Leaves = ["String", "String", "String", "String", "Int", "Number", "Boolean", "Tone", "Json"];
    private static readonly string[] Words = ["tea", "The", "new", "kettle", "from", "12", "é🍵", "it's", "title", "body"];
    private static readonly string[] Signs =
    [
        .. "\" \" \" \\ \\ { } [ ] , : ' \n \t // # ``` \\n \\frac “q” \"hi\" {\"k\":1} null </think>".Split(' '),
        " ",
        " ",
    ];

    private readonly Random random;
    private readonly bool isHostile;
    private readonly List<List<(string Name, string Type, bool IsOptional)>> models = [];

    /// <param name="isHostile">Its text is full of quotes, braces and backslashes. Otherwise it is prose with a quotation now and then.</param>
    public RandomReply(Random random, bool isHostile)
    {
        (this.random, this.isHostile) = (random, isHostile);
        for (var i = 0; i < 3; i++)
            models.Add([
                .. Names.OrderBy(_ => random.Next()).Take(random.Next(1, 5)).Select(name => (name, TypeIn(i), random.Next(3) == 0)),
            ]);
        Value = ObjectOf(2);
    }

    public JsonObject Value { get; }

    public string Schema =>
        "union Tone = \"calm\" | \"very loud\"\nunion Either = M0 | M1\n"
        + string.Join(
            '\n',
            models.Select(
                (fields, i) =>
                    $"model M{i}{(i == 2 ? " @entry" : "")} {{ {string.Join("  ", fields.Select(one => $"{one.Name} {one.Type}{(one.IsOptional ? "?" : "")}"))} }}"
            )
        );

    private string Pick(string[] choices) => choices[random.Next(choices.Length)];

    private string TypeIn(int model)
    {
        string[] nested = [.. Enumerable.Range(0, model).Select(i => $"M{i}"), .. model == 2 ? ["Either"] : Array.Empty<string>()];
        var type = nested.Length > 0 && random.Next(3) == 0 ? Pick(nested) : Pick(Leaves);
        return random.Next(3) == 0 ? $"{type}[]" : type;
    }

    private JsonObject ObjectOf(int model, bool isTagged = false)
    {
        var value = isTagged ? new JsonObject { ["_type"] = $"M{model}" } : [];
        foreach (var (name, type, _) in models[model].Where(field => !field.IsOptional || random.Next(3) > 0))
            value[name] = ValueOf(type);
        return value;
    }

    private JsonNode ValueOf(string type) =>
        type switch
        {
            [.. var item, '[', ']'] => new JsonArray([.. Enumerable.Range(0, random.Next(4)).Select(_ => ValueOf(item))]),
            "String" => Text(),
            "Int" => random.Next(-5, 300),
            "Number" => random.Next(-500, 500) / 4.0,
            "Boolean" => random.Next(2) == 0,
            "Tone" => Pick(["calm", "very loud"]),
            "Either" => ObjectOf(random.Next(2), isTagged: true),
            "Json" when random.Next(3) == 0 => new JsonObject { [Text()] = ValueOf(Pick(Leaves)), ["z"] = ValueOf(Pick(Leaves)) },
            "Json" => ValueOf(Pick(["String", "Number", "Boolean", "String[]", "Json[]"])),
            _ => ObjectOf(type[1] - '0'),
        };

    private string Text()
    {
        if (isHostile)
            return string.Concat(Enumerable.Range(0, random.Next(7)).Select(_ => random.Next(3) == 0 ? Pick(Words) : Pick(Signs)));
        var words = Enumerable.Range(0, random.Next(1, 8)).Select(_ => random.Next(12) == 0 ? $"\"{Pick(Words)}\"" : Pick(Words));
        return string.Join(' ', words) + Pick(["", ".", ", then.", ".\n\nMore."]);
    }
}
