using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Values;

namespace Quoin.Content.Entries;

internal enum BodyOrigin
{
    /// <summary>Somebody wrote it: null gives the default.</summary>
    Written,

    /// <summary>A copy of an entry as reads show it, with a 0 or [] for an unset field even where its constraints forbid that.</summary>
    Read,

    /// <summary>A row of an export, where null means unset.</summary>
    Exported,

    /// <summary>Values out of the store itself, such as a revision's, which are to come back exactly.</summary>
    Stored,
}

/// <summary>What a writer sent. Its fields can be checked before the transaction, where the time that takes holds up nobody.</summary>
internal sealed class EntryBody(JsonNode? json, BodyOrigin origin)
{
    private readonly Dictionary<Field, (JsonNode? Value, ValueValidator Validator)> checkedFields = [];

    public JsonNode? Json => json;

    public BodyOrigin Origin => origin;

    /// <summary>Only its types and sizes are checked.</summary>
    public bool IsIncomplete { get; private init; }

    public static EntryBody Sent(JsonNode? json, bool isIncomplete = false) =>
        new(json, IsCopy(json) ? BodyOrigin.Read : BodyOrigin.Written) { IsIncomplete = isIncomplete };

    public static EntryBody Imported(JsonNode? json) => new(json, IsCopy(json) ? BodyOrigin.Exported : BodyOrigin.Written);

    /// <summary>A body that gives these columns the values that they have here.</summary>
    public static EntryBody Of(JsonObject values, IEnumerable<Column> columns, bool isIncomplete = false) =>
        new(
            new JsonObject(columns.Select(column => KeyValuePair.Create(column.Field.Name, values[column.Field.Name]?.DeepClone()))),
            BodyOrigin.Stored
        )
        {
            IsIncomplete = isIncomplete,
        };

    /// <summary>Whether it is an entry as a read without <c>incomplete</c> gave it, whose writer may never have seen incomplete values.</summary>
    public static bool IsPlainCopy(JsonNode? json) => IsCopy(json) && json?[SystemFields.Problems] is null;

    public bool Names(Column column) => json is JsonObject given && given.ContainsKey(column.Field.Name);

    /// <summary>A result only counts under this very schema, so a sync that comes in between costs nothing but time.</summary>
    public EntryBody CheckAhead(Collection collection, bool isUpdate, ValueBudget budget)
    {
        foreach (var field in collection.Model.Fields)
        {
            if ((json as JsonObject)?[field.Name] is not { } given)
                continue;

            var validator = ValidatorFor(Timestamps.Now, isUpdate, budget);
            checkedFields[field] = (validator.Field(given, field, ValuePath.Root), validator);
            if (budget.Overrun is not null)
                throw EntryInput.Refusal(collection, validator);
        }
        return this;
    }

    /// <param name="skipsPipes">Their outputs may be missing.</param>
    public ValueValidator ValidatorFor(DateTime now, bool isUpdate, ValueBudget? budget = null, bool skipsPipes = false) =>
        new(now)
        {
            ForgivesNestedZeros = isUpdate || origin != BodyOrigin.Written,
            KeepsUnset = origin is BodyOrigin.Exported or BodyOrigin.Stored,
            SkipsPipes = skipsPipes || origin == BodyOrigin.Stored,
            TakesIncomplete = IsIncomplete,
            Budget = budget ?? new ValueBudget { IgnoresSize = origin == BodyOrigin.Stored },
        };

    /// <summary>The field's value as it will be stored; null for unset.</summary>
    public JsonNode? ValueOf(Field field, JsonObject given, ValueValidator validator)
    {
        if (!checkedFields.TryGetValue(field, out var known))
            return validator.StaysUnset(given, field) ? null : validator.Field(given[field.Name], field, ValuePath.Root);

        validator.Adopt(known.Validator);

        // A transaction that is run again finds the value inside the entry of its first run.
        return known.Value?.Parent is null ? known.Value : known.Value.DeepClone();
    }

    private static bool IsCopy(JsonNode? json) => json is JsonObject entry && entry[SystemFields.Revision] is not null;
}
