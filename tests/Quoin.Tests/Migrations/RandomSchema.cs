using System.Text.Json.Nodes;

namespace Quoin.Tests.Migrations;

/// <summary>A seeded schema that changes at random, and rows for it. It knows nothing of how Quoin converts.</summary>
internal sealed class RandomSchema
{
    private static readonly string[] Scalars = ["String", "String", "Int", "Float", "Boolean", "DateTime", "Markdown", "Json", "Tone"];
    private static readonly string[] Texts = ["", "1", "01", "2.5", "true", "a", "b", "2024-01-15", "é🍵", " 7 "];

    private readonly Random random;
    private List<Model> models;
    private List<string> members = ["Part", "Note"];
    private int names;

    public RandomSchema(int seed)
    {
        random = new Random(seed);
        models = [new("Part", true, []), new("Note", true, []), new("Main", false, [])];
        models = models.ConvertAll(model =>
            model with
            {
                Fields = [.. Enumerable.Range(0, model.IsNested ? 2 : 5).Select(_ => NewField(model))],
            }
        );
    }

    public IEnumerable<string> Collections => models.Where(model => !model.IsNested).Select(model => model.Name);

    public string Text =>
        $"union Tone = \"a\" | \"b\"\nunion Block = {string.Join(" | ", members)}\n"
        + string.Join(
            '\n',
            models.Select(model =>
                $"model {model.Name}{(model.IsNested ? " @embedded" : "")}{Marker(model.From)} {{ {string.Join("  ", model.Fields.Select(Declare))} }}"
            )
        );

    /// <summary>Makes a few changes, and returns a way to take them back.</summary>
    public Action Change()
    {
        var before = (models, members);
        (models, members) = (
            models.ConvertAll(model => model with { From = null, Fields = model.Fields.ConvertAll(field => field with { From = null }) }),
            [.. members]
        );
        for (var count = random.Next(1, 4); count > 0; count--)
            ChangeOnce(random.Next(models.Count));
        return () => (models, members) = before;
    }

    public JsonObject Row(string name) =>
        new(
            models
                .Find(model => model.Name == name)!
                .Fields.Where(field => field.Rule == "required" || random.Next(4) > 0)
                .Select(field => KeyValuePair.Create(field.Name, Value(field.Type)))
        );

    private static string Marker(string? from) => from is null ? "" : $" @renamedFrom(\"{from}\")";

    private static string Declare(Field field) =>
        $"{field.Name}: {field.Type}{field.Rule switch { "" => "", "?" => "?", var rule => $" @{rule}" }}{Marker(field.From)}";

    private void ChangeOnce(int index)
    {
        var (model, kind) = (models[index], random.Next(10));
        var (i, j) = (random.Next(model.Fields.Count), random.Next(model.Fields.Count));
        if (kind == 0 || model.Fields.Count == 0)
            model.Fields.Add(NewField(model));
        else if (kind == 1)
            model.Fields.RemoveAt(i);
        else if (kind == 2)
            model.Fields[i] = model.Fields[i] with { Name = $"f{++names}", From = model.Fields[i].From ?? model.Fields[i].Name };
        else if (kind == 3 && i != j && model.Fields[i].From is null && model.Fields[j].From is null)
            (model.Fields[i], model.Fields[j]) = (
                model.Fields[i] with
                {
                    Name = model.Fields[j].Name,
                    From = model.Fields[i].Name,
                },
                model.Fields[j] with
                {
                    Name = model.Fields[i].Name,
                    From = model.Fields[j].Name,
                }
            );
        else if (kind == 4)
            members = members.Count == 2 ? [Pick([.. members])] : ["Part", "Note"];
        else if (kind == 5 && !model.IsNested)
            models[index] =
                random.Next(2) == 0
                    ? model with
                    {
                        Name = $"M{++names}",
                        From = model.From ?? model.Name,
                    }
                    : model with
                    {
                        Name = $"M{++names}",
                        From = null,
                    };
        else
            model.Fields[i] = NewField(model) with { Name = model.Fields[i].Name, From = model.Fields[i].From };
    }

    private Field NewField(Model owner)
    {
        var type = (owner.IsNested || random.Next(3) > 0 ? Pick(Scalars) : Pick(["Part", "Block"])) + (random.Next(4) == 0 ? "[]" : "");
        var isUniquable = !owner.IsNested && type is "String" or "Int";
        return new Field(
            $"f{++names}",
            type,
            Pick([
                "",
                "",
                "?",
                "required",
                isUniquable ? "unique" : "",
                type == "Int" ? "default(3)"
                : type == "DateTime" ? "default(\"now\")"
                : "",
                type == "String" ? "maxLength(9)" : "",
            ])
        );
    }

    private JsonNode? Value(string type)
    {
        if (type.EndsWith("[]", StringComparison.Ordinal))
            return new JsonArray([.. Enumerable.Range(0, random.Next(3)).Select(_ => Value(type[..^2]))]);
        if (type is "Part" or "Note" or "Block")
        {
            var name = type == "Block" ? Pick([.. members]) : type;
            var row = Row(name);
            row["$type"] = name;
            return row;
        }
        return type switch
        {
            "Int" => random.Next(-2, 50),
            "Float" => random.Next(-8, 8) / 4.0,
            "Boolean" => random.Next(2) == 0,
            "DateTime" => $"20{random.Next(10, 30)}-01-15T09:30:00Z",
            "Tone" => Pick(["a", "b"]),
            "Json" => Value(Pick(["String", "Int", "Part", "Float[]"])),
            _ => Pick(Texts),
        };
    }

    private string Pick(string[] options) => options[random.Next(options.Length)];

    private sealed record Field(string Name, string Type, string Rule, string? From = null);

    private sealed record Model(string Name, bool IsNested, List<Field> Fields, string? From = null);
}
