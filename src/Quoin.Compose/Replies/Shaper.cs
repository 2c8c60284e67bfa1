using System.Buffers;
using System.Text.Json.Nodes;
using Quoin.Compose.Parsing;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;
using Quoin.Schema.Values;

namespace Quoin.Compose.Replies;

/// <summary>
/// Gives a raw value the schema's shape: exact keys, <c>$type</c>, and the right kinds of value. What it cannot place it
/// keeps as written, so that the validator names it; nothing is dropped to make a value fit.
/// </summary>
internal sealed class Shaper(Vocabulary vocabulary)
{
    public const int MostWrappers = 4;

    private static readonly SearchValues<char> Separators = SearchValues.Create(",;\n|#•，、；");

    /// <summary>Problems that the shaped value no longer shows.</summary>
    public List<ValueError> Errors { get; } = [];

    /// <summary>The member that an object names under <c>_type</c>, <c>$type</c> or a <c>type</c> that is no field of it.</summary>
    public static NestedType? TaggedMember(RawObject value, FieldType type) =>
        value
            .Properties.Select(property =>
                property.Value is RawText tag
                && Vocabulary.Fold(property.Key) == "type"
                && type.Alternatives.OfType<NestedType>().FirstOrDefault(member => Names(tag.Text, member.Model)) is { } named
                && Vocabulary.FieldOf(named.Model, property.Key) is null
                    ? named
                    : null
            )
            .FirstOrDefault(member => member is not null);

    public static bool IsTag(string key) =>
        key.Equals(Vocabulary.WireTag, StringComparison.OrdinalIgnoreCase)
        || key.Equals(SystemFields.TypeTag, StringComparison.OrdinalIgnoreCase);

    /// <summary>Takes off <c>{"result": …}</c>, <c>{"Note": …}</c>, <c>[…]</c> and JSON Schema's shell.</summary>
    public RawValue Unwrap(RawValue value, Model model)
    {
        for (var i = 0; i < MostWrappers && Inside(value, model) is { } inner; i++)
            value = inner;
        return value;
    }

    public JsonNode? Shape(RawValue raw, FieldType type, ValuePath path)
    {
        var takesJson = UnionChoice.JsonMember(type) is not null;
        var list = type.Alternatives.OfType<ListType>().FirstOrDefault();
        switch (raw)
        {
            case RawText { IsEllipsis: true }:
                Errors.Add(new ValueError(path.ToString(), "left_out", "\"...\" stands where content should be. Write all of it."));
                return null;
            case RawText text:
                return ShapeText(text, type, list, path);
            case var _ when !takesJson && type.Alternatives.All(member => member.Primitive is not null) && Unboxed(raw) is { } single:
                return Shape(single, type, path);
            case RawObject item
                when type.Alternatives.Any(member => member is NestedType) && (!takesJson || TaggedMember(item, type) is not null):
                return ShapeMember(item, type, path);
            case RawObject when list is not null && !takesJson && !path.IsItem && path.Depth <= Limits.ValueNesting:
                return new JsonArray(Shape(raw, list.Item, path.Item(0)));
            case RawList items when list is not null:
                var asWritten = type is UnionType ? (JsonArray?)AsWritten(items, ValuePath.Root, reports: false) : null;
                var itemType = (asWritten is null ? list : UnionChoice.OfList(asWritten, type) as ListType ?? list).Item;
                return new JsonArray([.. items.Items.Select((item, i) => Shape(item, itemType, path.Item(i)))]);
            default:
                return AsWritten(raw, path);
        }
    }

    public JsonObject ShapeModel(RawObject raw, Model model, ValuePath path)
    {
        raw = WithLevelLeftOut(raw, model) ?? raw;
        var result = model.CarriesTypeTag ? new JsonObject { [SystemFields.TypeTag] = model.Name } : [];
        foreach (var (key, value) in raw.Properties)
        {
            var field = Vocabulary.FieldOf(model, key);
            // Pipe outputs are Quoin's to make, and a null or a tag holds no content.
            if (
                field?.Pipe is not null
                || value is RawText { IsNull: true }
                || (field is null && value is RawText tag && Vocabulary.Fold(key) == "type" && (IsTag(key) || Names(tag.Text, model)))
            )
                continue;

            var name = field?.Name ?? key;
            var shaped = field is null ? AsWritten(value, path.Field(name)) : Shape(value, field.Type, path.Field(name));
            if (field is { IsMandatory: false } && IsSpelledOutNull(shaped, field.Type))
                continue;
            Put(result, name, shaped, path);
        }
        return result;
    }

    /// <summary>A single value in a list of one, or under a key that says nothing.</summary>
    private static RawText? Unboxed(RawValue raw) =>
        raw switch
        {
            // Words in brackets without quotes are a placeholder.
            RawList { Items: [RawText only] } when only.IsQuoted || ScalarShapes.AsWritten(only).AsText() is null => only,
            RawObject { Properties: [(var key, RawText only)] } when Vocabulary.Fold(key) is "value" or "text" or "content" => only,
            _ => null,
        };

    /// <summary>The content of a model's only field, given directly, put under that field. Null where that is not what it is.</summary>
    private static RawObject? WithLevelLeftOut(RawObject raw, Model model)
    {
        if (OnlyField(model) is not { } only || raw.Properties.Exists(property => Vocabulary.FieldOf(model, property.Key) is not null))
            return null;

        var keys = raw.Properties.Select(property => property.Key).Where(key => !IsTag(key)).ToList();
        var inner = ((only.Type as ListType)?.Item ?? only.Type).Alternatives.OfType<NestedType>();
        var fits = keys.Count > 0 && inner.Any(nested => keys.TrueForAll(key => Vocabulary.FieldOf(nested.Model, key) is not null));
        return fits ? new RawObject { Properties = { (only.Name, raw) } } : null;
    }

    private static Field? OnlyField(Model model) =>
        model.Fields.Where(field => field.Pipe is null).Take(2).ToList() is [var only] ? only : null;

    private static bool Names(string tag, Model model) => Vocabulary.Fold(tag) == Vocabulary.Fold(model.Name);

    private static bool IsSpelledOutNull(JsonNode? value, FieldType type) =>
        value.AsText() is "" or "null"
        && value is not null
        && UnionChoice.OfStored(value, type) is var member
        && (member is null || (member != ScalarType.Json && ScalarRules.Read(value, member).Flaw is not null));

    private RawValue? Inside(RawValue value, Model model)
    {
        var onlyList = OnlyField(model) is { Type: ListType } only ? only : null;
        switch (value)
        {
            case RawText text:
                return EmbeddedJson.Parse(text.Text, vocabulary);
            case RawList { Items: [RawObject single] }
                when onlyList is null || single.Properties.Exists(property => Vocabulary.FieldOf(model, property.Key) is not null):
                return single;
            case RawList when onlyList is not null:
                return new RawObject { Properties = { (onlyList.Name, value) } };
            case RawObject shell
                when shell.Find("type") is RawText { Text: "object" }
                    && model.Find("properties") is null
                    && shell.Find("properties") is RawObject properties:
                return properties;
            case RawObject content when WithLevelLeftOut(content, model) is { } whole:
                return whole;
            case RawObject wrapper when wrapper.Properties.TrueForAll(property => Vocabulary.FieldOf(model, property.Key) is null):
                var contents = wrapper
                    .Properties.Select(property =>
                        property.Value is RawText text ? EmbeddedJson.Parse(text.Text, vocabulary) : property.Value
                    )
                    .OfType<RawValue>();
                return contents.ToList() is [var inner] ? inner : null;
            default:
                return null;
        }
    }

    private JsonNode? ShapeText(RawText raw, FieldType type, ListType? list, ValuePath path)
    {
        var value = ScalarShapes.AsWritten(raw);
        if (value is null || UnionChoice.JsonMember(type) is not null || UnionChoice.OfPrimitive(value, type) is not null)
            return value;
        if (ScalarShapes.Coerce(raw, type, mayBeSeveral: list is not null || path.IsItem) is { } coerced)
            return coerced;
        if (type.Alternatives.Any(member => member is ListType or NestedType) && EmbeddedJson.Parse(raw.Text, vocabulary) is { } parsed)
            return Shape(parsed, type, path);

        // Text that looks like a list, or like several items, is not one item. Among rows, it may be a row or a cell.
        var isOneItem = raw.Text.Trim() is not ("" or "null" or ['[', ..]) && !raw.Text.AsSpan().ContainsAny(Separators);
        return list is not null && isOneItem && !path.IsItem && path.Depth <= Limits.ValueNesting
            ? new JsonArray(Shape(raw, list.Item, path.Item(0)))
            : value;
    }

    private JsonObject ShapeMember(RawObject raw, FieldType type, ValuePath path)
    {
        var members = type.Alternatives.OfType<NestedType>().ToList();
        // {"Bullets": {…}} names its member from outside.
        if (
            raw.Properties is [var (name, inner)]
            && inner is RawObject content
            && members.Find(member => Names(name, member.Model)) is { } named
            && members.TrueForAll(member => Vocabulary.FieldOf(member.Model, name) is null)
        )
        {
            return ShapeModel(content, named.Model, path);
        }

        var member = members is [var only] ? only : TaggedMember(raw, type);
        if (member is null && raw.Properties.Find(property => IsTag(property.Key)).Value is RawText { IsNull: false } tag)
        {
            var choices = Wording.List(members.Select(candidate => $"\"{candidate}\""));
            Errors.Add(
                new ValueError(
                    path.Field(Vocabulary.WireTag).ToString(),
                    "unknown_member",
                    $"Expected {choices}, got {Wording.Quote(tag.Text)}."
                )
            );
        }
        return ShapeModel(raw, (member ?? BestFit(raw, members, path)).Model, path);
    }

    private NestedType BestFit(RawObject raw, List<NestedType> members, ValuePath path)
    {
        var best = members.GroupBy(member => Misfit(raw, member.Model)).OrderBy(alike => alike.Key).First();
        if (best.Key is (0, _, _) && best.Count() > 1 && !raw.Properties.Exists(property => IsTag(property.Key)))
        {
            var choices = Wording.List(best.Select(member => member.Model.Name));
            Errors.Add(
                new ValueError(path.ToString(), "ambiguous_member", $"Could be {choices}. Add \"{Vocabulary.WireTag}\" to say which.")
            );
        }
        return best.First();
    }

    /// <summary>Keys that do not belong or are missing, then values that need coercing, then fields left unused.</summary>
    private static (int, int, int) Misfit(RawObject raw, Model model)
    {
        var given = raw
            .Properties.Where(property => property.Value is not RawText { IsNull: true } && !IsTag(property.Key))
            .Select(property => (Field: Vocabulary.FieldOf(model, property.Key), property.Value))
            .ToList();
        var absent = model.Fields.Where(field => field.Pipe is null && !given.Exists(property => property.Field == field)).ToList();
        var unlike = given.Count(property =>
            property.Field?.Type is { } type
            && UnionChoice.JsonMember(type) is null
            && property.Value switch
            {
                RawText text => ScalarShapes.AsWritten(text) is { } value && UnionChoice.OfPrimitive(value, type) is null,
                RawList => !type.Alternatives.Any(member => member is ListType),
                _ => !type.Alternatives.Any(member => member is NestedType),
            }
        );
        return (given.Count(property => property.Field is null) + absent.Count(field => field.IsMandatory), unlike, absent.Count);
    }

    private JsonNode? AsWritten(RawValue raw, ValuePath path, bool reports = true)
    {
        switch (raw)
        {
            case RawObject item:
                var result = new JsonObject();
                foreach (var (key, value) in item.Properties)
                    Put(
                        result,
                        !reports && key == Vocabulary.WireTag ? SystemFields.TypeTag : key,
                        AsWritten(value, path.Field(key), reports),
                        reports ? path : null
                    );
                return result;
            case RawList list:
                return new JsonArray([.. list.Items.Select((item, i) => AsWritten(item, path.Item(i), reports))]);
            default:
                return raw is RawText { IsEllipsis: true } && reports
                    ? Shape(raw, ScalarType.Json, path)
                    : ScalarShapes.AsWritten((RawText)raw);
        }
    }

    private void Put(JsonObject target, string key, JsonNode? value, ValuePath? path)
    {
        if (TextRules.Flaw(key) == TextRules.LoneSurrogate)
            Errors.Add(new ValueError(path?.ToString() ?? "", "invalid_text", "A key holds a lone surrogate."));
        else if (!target.TryAdd(key, value) && path is not null && !JsonNode.DeepEquals(target[key], value))
            Errors.Add(
                new ValueError(
                    path.Field(key).ToString(),
                    "duplicate_key",
                    "Is given twice in one object, with different values. Give it once, or write two objects if two are meant."
                )
            );
    }
}
