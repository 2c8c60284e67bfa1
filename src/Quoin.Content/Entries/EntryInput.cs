using System.Text.Json.Nodes;
using Quoin.Content.Assets;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Values;

namespace Quoin.Content.Entries;

/// <summary>What a writer sent, checked against the schema.</summary>
/// <param name="Values">Every field that is set afterwards.</param>
/// <param name="Changed">The columns whose value is new.</param>
internal sealed record EntryInput(JsonObject Values, List<Column> Changed, string? Status, ValueValidator Validator)
{
    /// <summary>A write has a budget of its own, so only an entry that is large already can grow far past the limit.</summary>
    private const int LargeEntryBytes = 256 * 1024;

    /// <inheritdoc cref="CheckedValue.Given"/>
    private JsonObject? Given { get; init; }

    private BodyOrigin Origin { get; init; }

    /// <summary>The values whose files their fields have taken before; null for a new entry.</summary>
    public JsonObject? Accepted { get; init; }

    public static EntryInput ForCreate(Collection collection, EntryBody body, ValueValidator validator)
    {
        var input = Read(collection, body, validator, (field, given) =>
        {
            var showsUnset = body.Origin != BodyOrigin.Written && ValueValidator.IsForbiddenZero(given[field.Name], field);
            // A draft can be stored without a required value, and is checked whole when it is published.
            var isGapInDraft =
                body.Origin == BodyOrigin.Exported && given[SystemFields.Status].AsText() == EntryStatus.Draft && given[field.Name] is null;
            var value = showsUnset || isGapInDraft ? null : body.ValueOf(field, given, validator);
            return (value, IsChanged: value is not null);
        });

        if (body.Origin == BodyOrigin.Read)
            new CheckedValue(collection.Model, input.Values).ForbiddenZeros().ForEach(field => input.Values.Remove(field.Name));
        return body.Origin == BodyOrigin.Written ? input with { Given = body.Json as JsonObject } : input;
    }

    public static EntryInput ForUpdate(Entry current, EntryBody body, ValueValidator validator)
    {
        var input = Read(current.Collection, body, validator, (field, given) =>
        {
            var stored = current.Values[field.Name];
            if (IsKept(current, field, given, body))
                return (stored?.DeepClone(), IsChanged: false);

            var value = body.ValueOf(field, given, validator);
            return (value, IsChanged: !LongText.AreEqual(stored, value));
        });

        if (
            current.Size > LargeEntryBytes
            && input.Changed.Count > 0
            && body.Origin != BodyOrigin.Stored
            && Outgrows(current.Values, input.Values)
        )
            validator.Report(ValuePath.Root, ValueBudget.TooLarge);
        return input with { Accepted = current.Values };
    }

    /// <summary>For a value that the store makes.</summary>
    public void Set(Column column, JsonNode? value)
    {
        Values[column.Field.Name] = value;
        if (!Changed.Contains(column))
            Changed.Add(column);
    }

    /// <summary>For an entry that is being published. An export's was published before, and has to come back as it was.</summary>
    public void Stamp(Entry entry)
    {
        if (Origin == BodyOrigin.Exported)
            return;
        foreach (var column in entry.Collection.Columns.Where(column => column.Field.IsStamp && Values[column.Field.Name] is null))
            Set(column, column.Field.Type.Scalar?.ValueAt?.Invoke(entry.UpdatedAt));
    }

    /// <summary>Makes the slugs, then reports the model's checks that the entry breaks. A write is not refused for one that it has no part in.</summary>
    /// <param name="entry">As it is about to be stored.</param>
    /// <param name="isWhole">It is new or goes live, so every check counts.</param>
    public async ValueTask CompleteAsync(Entry entry, SlugMaker maker, IEnumerable<Column> slugs, bool isWhole)
    {
        await maker.MakeAsync(entry, this, slugs, isWhole);
        var model = entry.Collection.Model;
        if (model.Checks.Count == 0 || Validator.Errors.Count > 0)
            return;

        bool IsNew(Field field) => SystemFields.Fields.Contains(field) || Changed.Exists(column => column.Field == field);
        Validator.Checks(entry.ToChecked() with { Given = Given }, ValuePath.Root, check => isWhole || check.FieldsIn(model).Any(IsNew));
    }

    /// <summary>Reports the files that their fields do not take. An export's were there before, and have to come back as they were.</summary>
    public async ValueTask CheckAssetsAsync(Session session)
    {
        if (Origin == BodyOrigin.Exported || !Changed.Exists(column => column.HoldsAssets))
            return;
        foreach (var (path, flaw) in await AssetRules.BreachesAsync(session, Values, Accepted, Changed))
            Validator.Report(path, flaw);
    }

    /// <summary>What is wrong with stored values. A restored entry and an undo can leave some that no write could.</summary>
    public static ValueValidator CheckStored(JsonObject values, IEnumerable<Column> columns)
    {
        var validator = EntryBody.Of([], []).ValidatorFor(Timestamps.Now, isUpdate: true);
        foreach (var field in columns.Select(column => column.Field))
        {
            if (values[field.Name] is not null || !field.Type.TakesNullAsZero)
                validator.Field(values[field.Name], field, ValuePath.Root);
        }
        return validator;
    }

    public static QuoinException Refusal(Collection collection, ValueValidator validator) =>
        validator.Errors is [{ Path: "" } whole] && whole.Message == ValueBudget.TooLarge.Message
            ? new QuoinException(Failure.TooLarge, whole.Code, whole.Message) { Errors = [whole], ConcernsOneValue = true }
            : QuoinException.InvalidValues($"This {collection.Name}", validator.Errors);

    private static bool IsKept(Entry current, Field field, JsonObject given, EntryBody body)
    {
        if (!given.TryGetPropertyValue(field.Name, out var value))
            return true;

        // A required 0 or "" reads as unset does, and is what an incomplete entry may be waiting for.
        var origin = body.Origin;
        var fillsGap = body.IsIncomplete && origin == BodyOrigin.Written && field.IsRequired && current.Values[field.Name] is null;
        if (fillsGap || current.IsPlaceholder)
            return false;

        var readsTheSame = LongText.AreEqual(value, current.Reading(field));
        if (origin is not (BodyOrigin.Exported or BodyOrigin.Stored))
            return readsTheSame;

        // An exact copy tells a 0 from an unset field, unless it is a 0 that could never have been written.
        var showsUnset = origin == BodyOrigin.Exported && readsTheSame && ValueValidator.IsForbiddenZero(value, field);
        return showsUnset || LongText.AreEqual(value, current.Values[field.Name]);
    }

    /// <summary>An entry that is past the limit already, by a migration say, can still be made smaller.</summary>
    private static bool Outgrows(JsonObject before, JsonObject after)
    {
        var size = JsonSize.Of(JsonText.WriteUtf8(after));
        return ValueBudget.IsTooLarge(size) && size.Bytes > JsonText.WriteUtf8(before).Length;
    }

    private static EntryInput Read(
        Collection collection,
        EntryBody body,
        ValueValidator validator,
        Func<Field, JsonObject, (JsonNode? Value, bool IsChanged)> valueOf
    )
    {
        if (body.Json is not JsonObject given)
        {
            var message = $"Expected an object with the fields of {collection.Name}, got {JsonText.Describe(body.Json)}.";
            validator.Report(ValuePath.Root, new Flaw("wrong_type", message));
            return new EntryInput([], [], null, validator);
        }

        var (values, changed) = (new JsonObject(), new List<Column>());
        foreach (var column in collection.Columns)
        {
            var (value, isChanged) = valueOf(column.Field, given);
            if (value is not null)
                values[column.Field.Name] = value;
            if (isChanged)
                changed.Add(column);
        }

        validator.Keys(given, collection.Model, ValuePath.Root, SystemFields.InAnswers);
        var status = given[SystemFields.Status] is { } wanted
            ? validator.Field(wanted, Collection.StatusColumn.Field, ValuePath.Root)
            : null;
        return new EntryInput(values, changed, status.AsText(), validator) { Origin = body.Origin };
    }
}
