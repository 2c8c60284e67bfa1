using System.Diagnostics;
using System.Text.Json.Nodes;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;
using Quoin.Schema.Text;

namespace Quoin.Schema.Values;

/// <summary>
/// Checks values against the schema and gives them the form in which they are stored and read: fields in order,
/// defaults filled in, dates in UTC and <c>$type</c> on nested objects. It collects every error and never changes its input.
/// </summary>
internal sealed class ValueValidator(DateTime now)
{
    private const int BytesOfTag = 12;

    private readonly List<ValueError> errors = [];

    private readonly List<ValueError> missingOutputs = [];

    /// <summary>Pipes do not run on an invalid value, so their outputs only count as missing where nothing else is wrong.</summary>
    public IReadOnlyList<ValueError> Errors =>
        (Budget?.Overrun, errors) switch
        {
            ({ } flaw, _) => [new ValueError("", flaw.Code, flaw.Message)],
            (_, []) => missingOutputs,
            _ => errors,
        };

    /// <summary>Several validators may share one. Null where the result must never depend on one, as in a migration.</summary>
    public ValueBudget? Budget { get; init; } = new();

    /// <summary>The value is a copy of a stored one, so what is unset in it stays unset and gets no default.</summary>
    public bool KeepsUnset { get; init; }

    private bool IsSpent => Budget?.Overrun is not null;

    /// <summary>The pipes are still to run. Their outputs may be missing, and unset fields are left out so that they can tell unset from 0.</summary>
    public bool AwaitsPipes { get; init; }

    /// <summary>The pipes will not run, so their outputs may stay unset.</summary>
    public bool SkipsPipes { get; init; }

    /// <summary>Nested values came from a read, where an unset field shows as a 0 or [] that its own constraints may forbid.</summary>
    public bool ForgivesNestedZeros { get; init; }

    /// <summary>Only types and sizes count. A required field that a nested value lacks is left out, so that it is still missed later.</summary>
    public bool TakesIncomplete { get; init; }

    /// <summary>A whole value of a model, as reads show it.</summary>
    public JsonObject? Model(JsonNode? value, Model model, ValuePath path)
    {
        if (value is not JsonObject given)
            return Reject<JsonObject>(path, ScalarRules.WrongType(value, new NestedType(model)));

        var (result, errorsBefore) = (new JsonObject(), errors.Count);
        if (model.CarriesTypeTag)
            result[SystemFields.TypeTag] = model.Name;
        Budget?.Spend(new JsonSize(model.Name.Length + BytesOfTag, 2));
        foreach (var field in model.Fields)
        {
            var isForgiven = ForgivesNestedZeros && IsForbiddenZero(given[field.Name], field);
            var checkedValue = isForgiven || StaysUnset(given, field) ? null : Field(given[field.Name], field, path);

            // A field that was emptied on purpose must not get its default when the value is checked again.
            var isLeftOut = (AwaitsPipes && field.Default is null) || (TakesIncomplete && field.IsRequired);
            if (checkedValue is not null || !isLeftOut)
                field.Show(result, checkedValue);
            if (checkedValue is not null || field.UnsetReads != UnsetReading.LeftOut)
                Budget?.Spend(JsonSize.OfKey(field.Name) + (checkedValue is null ? JsonSize.Of(value: null) : default));
        }
        Keys(given, model, path);
        if (model.Checks.Count > 0 && errors.Count == errorsBefore && !TakesIncomplete)
            Checks(new CheckedValue(model, result) { Given = ForgivesNestedZeros ? null : given }, path);
        return result;
    }

    /// <summary>Reports the checks that a value with valid fields breaks. One that reads what is still to come has to wait for it.</summary>
    /// <param name="concerns">Chooses among the checks; by default all.</param>
    public void Checks(CheckedValue value, ValuePath path, Func<Check, bool>? concerns = null)
    {
        bool IsToCome(Field field) => (AwaitsPipes && field.Pipe is not null) || (value.System is null && field.IsSetByStore);

        foreach (var check in value.Model.Checks.Where(check => !IsSpent && concerns?.Invoke(check) != false))
        {
            if (!check.FieldsIn(value.Model).Any(IsToCome) && value.Breaks(check))
                Report(check.PlaceIn(value.Model).Aggregate(path, (outer, name) => outer.Field(name)), check.Flaw);
        }
    }

    /// <summary>Whether a copy shows the field as unset. A migration can leave a required date so.</summary>
    public bool StaysUnset(JsonObject given, Field field)
    {
        if (!KeepsUnset || (field.IsRequired && !field.Type.TakesNullAsZero))
            return false;
        return given.TryGetPropertyValue(field.Name, out var value)
            ? value is null
            : field.UnsetReads == UnsetReading.LeftOut && !field.IsRequired;
    }

    /// <summary>Takes over what another validator found.</summary>
    public void Adopt(ValueValidator other)
    {
        errors.AddRange(other.errors.Take(Limits.ReportedValueErrors - errors.Count));
        missingOutputs.AddRange(other.missingOutputs);
    }

    /// <summary>Reports the keys that are no field of the model.</summary>
    public void Keys(JsonObject given, Model model, ValuePath path, IReadOnlyList<string>? alsoAllowed = null)
    {
        foreach (var (key, value) in given)
        {
            if (key == SystemFields.TypeTag)
            {
                if (value is not null && value.AsText() != model.Name)
                    Report(path.Field(key), new Flaw("wrong_type", $"Expected \"{model.Name}\", got {JsonText.Describe(value)}."));
            }
            else if (model.FindInverse(key) is { } inverse)
            {
                // An entry that was read with its inverses can be written back.
                if (!given.ContainsKey(SystemFields.Revision))
                    Report(
                        path.Field(key),
                        new Flaw("not_writable", $"Is an inverse. Set {inverse.Through} in each {inverse.Source.Name} instead.")
                    );
            }
            else if (model.Find(key) is null && alsoAllowed?.Contains(key) != true && errors.Count < Limits.ReportedValueErrors)
            {
                var suggestion = Spelling.Suggest(key, model.Fields.Select(field => field.Name));
                Report(path.Field(key), new Flaw("unknown_field", $"{model.Name} has no field {Wording.Quote(key)}. {suggestion}"));
            }
        }
    }

    /// <summary>One field's value; null means unset. An omitted value and a null both give the default.</summary>
    public JsonNode? Field(JsonNode? value, Field field, ValuePath parent)
    {
        if (value is null)
        {
            if (field.IsMandatory && !TakesIncomplete)
                ReportMissing(field, parent);
            value = field.DefaultAt(now);
            Budget?.Spend(value is null ? default : JsonSize.Of(value));
            return field.TakesEmptyAsUnset && value.AsText() is "" ? null : value;
        }
        return field.TakesEmptyAsUnset && value.AsText() is ""
            ? null
            : Value(value, field.Type, field.Constraints, parent.Field(field.Name));
    }

    public JsonNode? Value(JsonNode? value, FieldType type, Constraints constraints, ValuePath path)
    {
        if (IsSpent)
            return null;
        if (path.Depth > Limits.ValueNesting)
            return Reject<JsonNode>(path, JsonScalar.TooDeep);
        if (value is null)
            return UnionChoice.JsonMember(type) is null ? Reject<JsonNode>(path, ScalarRules.WrongType(null, type)) : null;

        switch (type)
        {
            case NestedType nested:
                return Model(value, nested.Model, path);
            case ListType list:
                return List(value, list, constraints, path);
            case UnionType:
                return ChooseMember(value, type, path) is { } member ? Value(value, member, constraints, path) : null;
            case ScalarType { Kind: JsonScalar }:
                var (json, jsonFlaw) = JsonScalar.Read(value, path.Depth);
                return jsonFlaw is null ? Counted(json) : Reject<JsonNode>(path, jsonFlaw.Value);
            default:
                // An included reference is read as the whole entry, and can be written back like that.
                var (stored, flaw) = ScalarRules.Read(type is ReferenceType && EntryId(value) is { } id ? id : value, type);
                flaw ??= stored is null || TakesIncomplete ? null : Breach(stored, type, constraints);
                return flaw is null ? Counted(stored) : Reject<JsonNode>(path, flaw.Value);
        }
    }

    public void Report(ValuePath path, Flaw flaw)
    {
        if (errors.Count < Limits.ReportedValueErrors)
            errors.Add(new ValueError(path.ToString(), flaw.Code, flaw.Message));
    }

    /// <summary>The value is what the field reads as while unset, and could not have been written to it.</summary>
    public static bool IsForbiddenZero(JsonNode? value, Field field) =>
        !field.IsRequired
        && value is not null
        && LongText.AreEqual(value, field.UnsetValue())
        && ScalarRules.Breach(value, field.Type, field.Constraints) is not null;

    private static JsonValue? EntryId(JsonNode value) => value is JsonObject entry && entry[SystemFields.Id] is JsonValue id ? id : null;

    private void ReportMissing(Field field, ValuePath parent)
    {
        if (field.Pipe is null)
            Report(parent.Field(field.Name), new Flaw("required", "Is required."));
        else if (!AwaitsPipes && !SkipsPipes && missingOutputs.Count < Limits.ReportedValueErrors)
            missingOutputs.Add(new ValueError(parent.Field(field.Name).ToString(), "required", "Is required."));
    }

    private JsonNode? Counted(JsonNode? value)
    {
        Budget?.Spend(JsonSize.Of(value));
        return value;
    }

    private Flaw? Breach(JsonNode value, FieldType type, Constraints constraints)
    {
        if (constraints.Pattern is null)
            return ScalarRules.Breach(value, type, constraints);

        var start = Stopwatch.GetTimestamp();
        var flaw = ScalarRules.Breach(value, type, constraints);
        Budget?.SpendOnPattern(Stopwatch.GetElapsedTime(start));
        return flaw;
    }

    private JsonArray? List(JsonNode value, ListType type, Constraints constraints, ValuePath path)
    {
        if (value is not JsonArray items)
            return Reject<JsonArray>(path, ScalarRules.WrongType(value, type));
        if (!TakesIncomplete && ScalarRules.Breach(items, type, constraints) is { } breach)
            Report(path, breach);

        Budget?.Spend(new JsonSize(2 + items.Count, 1));
        var result = new JsonArray();
        var itemConstraints = constraints.ForItems;
        // Past a pattern's time limit, trying it on every further item would multiply the wait.
        for (var i = 0; i < items.Count && !IsSpent && errors is not [.., { Code: "pattern_timeout" }]; i++)
            result.Add(Value(items[i], type.Item, itemConstraints, path.Item(i)));
        return result;
    }

    private FieldType? ChooseMember(JsonNode value, FieldType union, ValuePath path)
    {
        var models = union.Alternatives.OfType<NestedType>();
        if (value is not JsonObject item || !models.Any() || (item.ContainsKey(SystemFields.Revision) && HoldsReference(union)))
        {
            var member = value is JsonArray items ? UnionChoice.OfList(items, union) : UnionChoice.OfPrimitive(value, union);
            member ??= EntryId(value) is null ? null : union.Alternatives.OfType<ReferenceType>().FirstOrDefault();
            member ??= UnionChoice.JsonMember(union);
            member ??= AssetScalar.UrlOfIncluded(value) is null
                ? null
                : union.Alternatives.FirstOrDefault(type => type.Scalar?.IsAsset == true);
            return member ?? Reject<FieldType>(path, ScalarRules.WrongType(value, union));
        }

        string Choices() => Wording.List(models.Select(member => $"\"{member.Model.Name}\""));
        if (item[SystemFields.TypeTag] is { } tag)
        {
            return UnionChoice.Tagged(tag.AsText(), union)
                ?? UnionChoice.JsonMember(union)
                ?? Reject<FieldType>(
                    path.Field(SystemFields.TypeTag),
                    new Flaw("unknown_member", $"Expected {Choices()}, got {JsonText.Describe(tag)}.")
                );
        }

        return UnionChoice.Fitting(item, union) switch
        {
            [var only] => only,
            // The closest member gives errors that name the fields at fault.
            [] => UnionChoice.JsonMember(union) ?? UnionChoice.BestFit(item, union).Members[0],
            var several => Reject<FieldType>(
                path,
                new Flaw(
                    "ambiguous_member",
                    $"Could be {Wording.List(several.Select(member => member.Model.Name))}. Add \"$type\" to say which."
                )
            ),
        };
    }

    private static bool HoldsReference(FieldType union) => union.Alternatives.Any(member => member is ReferenceType);

    private T? Reject<T>(ValuePath path, Flaw flaw)
        where T : class
    {
        Report(path, flaw);
        return null;
    }
}
