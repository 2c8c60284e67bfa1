using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Schema.Models;
using Quoin.Schema.Values;

namespace Quoin.Content.Entries;

/// <summary>What a writer sent, checked against the schema.</summary>
/// <param name="Values">Every field that is set afterwards.</param>
/// <param name="Changed">The columns whose value is new.</param>
internal sealed record EntryInput(JsonObject Values, List<Column> Changed, string? Status, ValueValidator Validator)
{
    public static EntryInput ForCreate(Collection collection, JsonNode? body, DateTime now)
    {
        // A body with a revision is a copy of an entry that was read, so it shows unset fields the way reads do.
        var isCopy = body is JsonObject copy && copy.ContainsKey(SystemFields.Revision);
        return Read(collection, body, new ValueValidator(now) { ForgivesNestedZeros = isCopy }, (field, given, validator) =>
            isCopy && ValueValidator.IsForbiddenZero(given[field.Name], field) ? null : validator.Field(given[field.Name], field, ValuePath.Root));
    }

    public static EntryInput ForUpdate(Entry current, JsonNode? body, DateTime now)
    {
        var input = Read(current.Collection, body, new ValueValidator(now) { ForgivesNestedZeros = true }, (field, given, validator) =>
            !given.TryGetPropertyValue(field.Name, out var value) || JsonNode.DeepEquals(value, current.Reading(field))
                ? current.Values[field.Name]?.DeepClone()
                : validator.Field(value, field, ValuePath.Root));
        return input with { Changed = Differences(current, input.Values) };
    }

    public static List<Column> Differences(Entry current, JsonObject values) =>
        [.. current.Collection.Columns.Where(column => !JsonNode.DeepEquals(current.Values[column.Field.Name], values[column.Field.Name]))];

    private static EntryInput Read(Collection collection, JsonNode? body, ValueValidator validator, Func<Field, JsonObject, ValueValidator, JsonNode?> valueOf)
    {
        if (body is not JsonObject given)
        {
            validator.Report(ValuePath.Root, new Flaw("wrong_type", $"Expected an object with the fields of {collection.Name}, got {ScalarRules.Describe(body)}."));
            return new EntryInput([], [], null, validator);
        }

        var (values, changed) = (new JsonObject(), new List<Column>());
        foreach (var column in collection.Columns)
        {
            if (valueOf(column.Field, given, validator) is { } value)
            {
                values[column.Field.Name] = value;
                changed.Add(column);
            }
        }

        validator.Keys(given, collection.Model, ValuePath.Root, SystemFields.All);
        var status = given[SystemFields.Status] is { } wanted ? validator.Field(wanted, Collection.StatusColumn.Field, ValuePath.Root) : null;
        return new EntryInput(values, changed, status.AsText(), validator);
    }
}
