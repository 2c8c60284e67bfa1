using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Values;

namespace Quoin.Content.Entries;

/// <param name="WasRead">The body is a copy of an entry, so it shows unset fields the way that reads or exports do.</param>
/// <param name="IsImport">In an exported copy, null means unset and not the default.</param>
internal readonly record struct EntryOrigin(bool WasRead, bool IsImport = false)
{
    public static EntryOrigin Of(JsonNode? body) => new(body is JsonObject copy && copy[SystemFields.Revision] is not null);
}

/// <summary>What a writer sent, checked against the schema.</summary>
/// <param name="Values">Every field that is set afterwards.</param>
/// <param name="Changed">The columns whose value is new.</param>
internal sealed record EntryInput(JsonObject Values, List<Column> Changed, string? Status, ValueValidator Validator)
{
    public static EntryInput ForCreate(Collection collection, JsonNode? body, ValueValidator validator, EntryOrigin origin)
    {
        validator.ForgivesNestedZeros = origin.WasRead;
        return Read(collection, body, validator, (field, given) =>
        {
            var isGiven = given.TryGetPropertyValue(field.Name, out var value);
            // A migration leaves a required date unset, and that has to survive an export too.
            var staysUnset =
                origin.WasRead
                && (
                    ValueValidator.IsForbiddenZero(value, field)
                    || (origin.IsImport && isGiven && value is null && (!field.IsRequired || field.Type.TakesNullAsZero))
                );
            return staysUnset ? null : validator.Field(value, field, ValuePath.Root);
        });
    }

    public static EntryInput ForUpdate(Entry current, JsonNode? body, ValueValidator validator)
    {
        var input = Read(current.Collection, body, validator, (field, given) =>
            !given.TryGetPropertyValue(field.Name, out var value) || JsonNode.DeepEquals(value, current.Reading(field))
                ? current.Values[field.Name]?.DeepClone()
                : validator.Field(value, field, ValuePath.Root)
        );
        return input with
        {
            Changed =
            [
                .. current.Collection.Columns.Where(column =>
                    !JsonNode.DeepEquals(current.Values[column.Field.Name], input.Values[column.Field.Name])
                ),
            ],
        };
    }

    /// <summary>A body that gives these columns the entry's values. "" unsets text without bringing in its default.</summary>
    public static JsonObject BodyOf(Entry entry, IEnumerable<Column> columns) =>
        new(
            columns.Select(column =>
                KeyValuePair.Create(
                    column.Field.Name,
                    entry.Values[column.Field.Name]?.DeepClone() ?? (column.Field.TakesEmptyAsUnset ? "" : null)
                )
            )
        );

    private static EntryInput Read(
        Collection collection,
        JsonNode? body,
        ValueValidator validator,
        Func<Field, JsonObject, JsonNode?> valueOf
    )
    {
        if (body is not JsonObject given)
        {
            validator.Report(
                ValuePath.Root,
                new Flaw("wrong_type", $"Expected an object with the fields of {collection.Name}, got {JsonText.Describe(body)}.")
            );
            return new EntryInput([], [], null, validator);
        }

        var (values, changed) = (new JsonObject(), new List<Column>());
        foreach (var column in collection.Columns)
        {
            if (valueOf(column.Field, given) is { } value)
            {
                values[column.Field.Name] = value;
                changed.Add(column);
            }
        }

        validator.Keys(given, collection.Model, ValuePath.Root, SystemFields.All);
        var status = given[SystemFields.Status] is { } wanted
            ? validator.Field(wanted, Collection.StatusColumn.Field, ValuePath.Root)
            : null;
        return new EntryInput(values, changed, status.AsText(), validator);
    }
}
