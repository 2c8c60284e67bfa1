using System.Text.Json.Nodes;
using Quoin.Compose.Parsing;
using Quoin.Compose.Prompts;
using Quoin.Schema;
using Quoin.Schema.Binding;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;
using Quoin.Schema.Text;
using Quoin.Schema.Values;

namespace Quoin.Compose.Providers.Sample;

/// <summary>A valid value made from the schema alone. It shows every member of a union, and is the same each time but for unique fields.</summary>
internal sealed class SampleValues(Model root, IReadOnlyList<ReferenceChoices> references)
{
    private const int UsualItems = 3;

    /// <summary>Past these, only what is required is written, so that recursion ends.</summary>
    private const int FullDepth = 4;
    private const int FullValues = 300;

    private readonly Dictionary<Model, int> shallowest = EndlessModels.ShallowestDepths(
        new NestedType(root).Reachable().OfType<NestedType>().Select(type => type.Model)
    );

    private readonly Dictionary<FieldType, int> turns = [];
    private int values;

    public JsonObject Root() => ForModel(root, depth: 0, number: null);

    private JsonObject ForModel(Model model, int depth, int? number)
    {
        var value = new JsonObject { [Vocabulary.WireTag] = model.Name };
        foreach (var field in model.Fields)
        {
            if (IsWritten(field, depth) && (field.IsMandatory || !IsComparedByCheck(field, model)))
                value[field.Name] = ForType(field.Type, field, field.Constraints, depth + 1, number);
        }

        foreach (var check in model.Checks)
            TryToMeet(check, model, value, depth);
        return value;
    }

    /// <summary>Tries a few other placeholders in each field that the check reads, which is enough for "ends after it starts".</summary>
    private void TryToMeet(Check check, Model model, JsonObject value, int depth)
    {
        var tries =
            from field in check.Condition.Paths.Select(path => model.Find(path.Names[0])).OfType<Field>().Distinct()
            where value[field.Name] is not null
            from number in (int[])[2, 5, 30]
            select (field, number);
        foreach (var (field, number) in tries.TakeWhile(_ => new CheckedValue(model, value).Breaks(check)))
        {
            var before = value[field.Name]?.DeepClone();
            value[field.Name] = ForType(field.Type, field, field.Constraints, depth + 1, number);
            if (new CheckedValue(model, value).Breaks(check))
                value[field.Name] = before;
        }
    }

    private bool IsUnique(Field field) =>
        field.IsUnique || root.Indexes.Any(index => index.IsUnique && index.Fields.Any(name => root.Find(name) == field));

    private bool IsWritten(Field field, int depth) =>
        field.Pipe is null && (field.IsMandatory || (field.Default is null && !IsSpent(depth)));

    /// <summary>Placeholders know nothing of each other, and a check passes on what is unset.</summary>
    private static bool IsComparedByCheck(Field field, Model model) =>
        model.Checks.Any(check => check.FieldsIn(model).Contains(field) && !new CheckedValue(model, []).Breaks(check));

    private bool IsSpent(int depth) => depth >= FullDepth || values > FullValues;

    private JsonNode? ForType(FieldType type, Field field, Constraints constraints, int depth, int? number)
    {
        if (++values > Limits.InlinedSchemaNodes || depth > Limits.ValueNesting)
            throw new QuoinException(
                Failure.TooLarge,
                "schema_too_large",
                $"The smallest value of {root.Name} is too large for placeholder content."
            );

        switch (type)
        {
            case NestedType nested:
                return ForModel(nested.Model, depth, number);
            case UnionType:
                var members = type
                    .Alternatives.Where(member => member is not ReferenceType reference || Choices(reference).Count > 0)
                    .DefaultIfEmpty(type.Alternatives[0])
                    .ToList();
                var member = IsSpent(depth) ? members.MinBy(Depth) ?? members[0] : members[Turn(type) % members.Count];
                return ForType(member, field, constraints, depth, number);
            case ListType list:
                var wanted = IsSpent(depth) ? 0 : Math.Max(UsualItems, Math.Min(list.Item.Alternatives.Count, 12));
                var count = Math.Clamp(wanted, constraints.MinItems ?? 0, constraints.MaxItems ?? int.MaxValue);
                var items = Enumerable.Range(1, count).Select(i => ForType(list.Item, field, constraints.ForItems, depth + 1, i));
                return new JsonArray([.. items.Where(item => item is not null)]);
            case ReferenceType reference:
                if (Choices(reference) is not [_, ..] choices)
                    return null;
                var chosen = IsUnique(field) ? Random.Shared.Next(choices.Count) : Turn(type) % choices.Count;
                return choices[chosen].Id;
            case LiteralType literal:
                return literal.ToJson();
            default:
                return ForScalar(((ScalarType)type).Kind, field, constraints, number);
        }
    }

    private IReadOnlyList<(string Id, string Label)> Choices(ReferenceType type) =>
        references.FirstOrDefault(known => known.Target == type.Target)?.Choices ?? [];

    private int Turn(FieldType type) => turns[type] = turns.GetValueOrDefault(type, -1) + 1;

    private int Depth(FieldType type) => type is NestedType nested ? shallowest.GetValueOrDefault(nested.Model, int.MaxValue) : 0;

    private JsonNode ForScalar(Scalar scalar, Field field, Constraints constraints, int? number)
    {
        var distinct = IsUnique(field) ? Random.Shared.Next(100_000, 1_000_000) : number;
        var label = $"Placeholder {Wording.Words(field.Name)}{(distinct is null ? "" : $" {distinct}")}";
        var samples = scalar.Samples(new SampleWish(label, number, distinct, IsUnique(field), constraints));
        return scalar.IsText ? SampleText.Fitting([.. samples.Select(sample => sample.AsText() ?? "")], constraints, distinct) : samples[0];
    }
}
