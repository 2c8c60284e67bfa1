using System.Text.Json;
using System.Text.Json.Nodes;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;
using Quoin.Schema.Text;

namespace Quoin.Schema.Models;

/// <summary>Reads what <see cref="SchemaWriter"/> wrote, in this release or any earlier one.</summary>
internal sealed class SchemaReader
{
    private readonly Dictionary<string, Model> models = [];
    private readonly Dictionary<string, Union> unions = [];
    private readonly Dictionary<string, Function> functions = new() { [Function.Picture.Name] = Function.Picture };

    public static CompiledSchema Read(string json)
    {
        using var document = JsonDocument.Parse(json, JsonText.DocumentOptions);
        return new SchemaReader().Read(document.RootElement);
    }

    private CompiledSchema Read(JsonElement root)
    {
        var allModels = List(root, "models", json =>
            models[Name(json)] = new Model(Name(json), Choice<ModelKind>(json, "kind"), Choice<Dialect>(json, "dialect"))
        );
        var allUnions = List(root, "unions", json => unions[Name(json)] = new Union(Name(json)));
        var allFunctions = List(root, "functions", json =>
            functions[Name(json)] = new Function(Name(json), List(json, "parameters", ReadParameter), ReadType(json.GetProperty("returns")))
        );

        foreach (var json in root.GetProperty("unions").EnumerateArray())
            Fill(unions[Name(json)], json);
        foreach (var json in root.GetProperty("models").EnumerateArray())
            Fill(models[Name(json)], json);

        var attributes = List(root, "attributes", json => new AttributeDeclaration(Name(json), List(json, "parameters", ReadParameter)));
        return new CompiledSchema(allModels, allUnions, allFunctions, attributes);
    }

    private void Fill(Union union, JsonElement json)
    {
        foreach (var member in json.GetProperty("members").EnumerateArray())
        {
            union.Members.Add(ReadType(member));
            if (union.Members[^1] is LiteralType literal)
                union.Notes[literal] = new LiteralNote(
                    Text(member, "label"),
                    Text(member, "renamedFrom"),
                    List(member, "attributes", ReadAttribute)
                );
        }
    }

    private void Fill(Model model, JsonElement json)
    {
        model.Form = ReadForm(json);
        model.Description = Text(json, "description");
        model.SystemPrompt = Text(json, "systemPrompt");
        model.Renderer = Text(json, "renderer");
        model.Preview = Text(json, "preview");
        model.Attributes = List(json, "attributes", ReadAttribute);
        model.IsSingleton = Flag(json, "singleton");
        model.Indexes = List(json, "indexes", index => new CompoundIndex(List(index, "fields", name => $"{name}"), Flag(index, "unique")));
        model.Inverses.AddRange(
            List(json, "inverses", inverse => new Inverse(ReadField(inverse), Name(inverse, "inverse"), Text(inverse, "orderBy")))
        );
        model.Checks = List(json, "checks", check => new Check(Expression.FromJson(Node(check, "condition")), Name(check, "message")));
        List(json, "fields", ReadField).ForEach(model.Add);
    }

    private Field ReadField(JsonElement json) =>
        new(Name(json), ReadType(json.GetProperty("type")))
        {
            IsRequired = Flag(json, "required"),
            IsNullable = Flag(json, "nullable"),
            UnsetReads = Choice<UnsetReading>(json, "unset"),
            Default = Node(json, "default"),
            IsUnique = Flag(json, "unique"),
            IsUniqueInAnyCase = Flag(json, "insensitive"),
            IsIndexed = Flag(json, "index"),
            IsNaturallyIndexed = Flag(json, "naturalIndex"),
            IsSearchable = Flag(json, "searchable"),
            OnDelete = Choice<OnDelete>(json, "onDelete"),
            Constraints = new Constraints
            {
                MinLength = (int?)Number(json, "minLength"),
                MaxLength = (int?)Number(json, "maxLength"),
                Min = Number(json, "min"),
                Max = Number(json, "max"),
                Pattern = Text(json, "pattern") is { } source ? new Pattern(source) : null,
                MinItems = (int?)Number(json, "minItems"),
                MaxItems = (int?)Number(json, "maxItems"),
                Accept = Text(json, "accept"),
                MaxSize = (int?)Number(json, "maxSize"),
            },
            Description = Text(json, "description"),
            Renderer = Text(json, "renderer"),
            ItemRenderer = Text(json, "itemRenderer"),
            Form = ReadForm(json),
            Pipe = json.TryGetProperty("pipe", out var pipe)
                ? new Pipe(Name(pipe, "source"), functions[Name(pipe, "function")], Flag(pipe, "mapsOverItems"))
                {
                    RunsOnce = Flag(json, "once"),
                }
                : null,
            MovedFrom = Text(json, "movedFrom"),
            SlugSource = Text(json, "from"),
            IsStamp = Text(json, "stamp") is not null,
            Attributes = List(json, "attributes", ReadAttribute),
        };

    private static FormLayout ReadForm(JsonElement owner) =>
        !owner.TryGetProperty("form", out var json)
            ? FormLayout.None
            : new FormLayout
            {
                Label = Text(json, "label"),
                Icon = Text(json, "icon"),
                Group = Text(json, "group"),
                Title = Text(json, "title"),
                IsInSidebar = Flag(json, "sidebar"),
                IsReadOnly = Flag(json, "readOnly"),
                ShowIf = Node(json, "showIf") is { } condition ? Expression.FromJson(condition) : null,
            };

    private FieldType ReadType(JsonElement json) =>
        Text(json, "kind") switch
        {
            "list" => new ListType(ReadType(json.GetProperty("item"))),
            "literal" => new LiteralType(
                json.GetProperty("value").ValueKind switch
                {
                    JsonValueKind.String => Name(json, "value"),
                    JsonValueKind.Number => json.GetProperty("value").GetDouble(),
                    _ => Flag(json, "value"),
                }
            ),
            "model" or "reference" => models[Name(json)].AsFieldType(),
            "union" => new UnionType(unions[Name(json)]),
            _ => new ScalarType(KnownScalars.Find(Name(json)) ?? throw new JsonException($"There is no scalar {Name(json)}.")),
        };

    private Parameter ReadParameter(JsonElement json) => new(Name(json), ReadType(json.GetProperty("type")), Flag(json, "optional"));

    private static CustomAttribute ReadAttribute(JsonElement json) => new(Name(json), Node(json, "arguments") as JsonObject ?? []);

    private static List<T> List<T>(JsonElement json, string key, Func<JsonElement, T> read) =>
        json.TryGetProperty(key, out var items) ? [.. items.EnumerateArray().Select(read)] : [];

    private static string Name(JsonElement json, string key = "name") =>
        Text(json, key) ?? throw new JsonException($"\"{key}\" is missing.");

    private static string? Text(JsonElement json, string key) => json.TryGetProperty(key, out var value) ? value.GetString() : null;

    private static double? Number(JsonElement json, string key) => json.TryGetProperty(key, out var value) ? value.GetDouble() : null;

    private static bool Flag(JsonElement json, string key) => json.TryGetProperty(key, out var value) && value.GetBoolean();

    private static JsonNode? Node(JsonElement json, string key) =>
        json.TryGetProperty(key, out var value) ? JsonText.Read(value.GetRawText()) : null;

    private static T Choice<T>(JsonElement json, string key)
        where T : struct, Enum => Text(json, key) is { } name ? Enum.Parse<T>(name, ignoreCase: true) : default;
}
