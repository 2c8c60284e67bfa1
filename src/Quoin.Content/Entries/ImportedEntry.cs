using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Entries;

/// <summary>An entry from a file, which keeps the id, dates and revision that it brings. Checking one needs no database.</summary>
internal sealed class ImportedEntry
{
    public ImportedEntry(Collection collection, JsonNode? body)
    {
        var sent = EntryBody.Imported(body);
        var validator = sent.ValidatorFor(Timestamps.Now, isUpdate: false, skipsPipes: true);
        Input = EntryInput.ForCreate(collection, sent, validator);
        Entry = Identify(collection, body as JsonObject ?? [], Input);
        if (Entry.Status == EntryStatus.Published)
            Input.Stamp(Entry);
        BringsId = (body as JsonObject)?[SystemFields.Id] is not null;
        Errors = validator.Errors;
    }

    public EntryInput Input { get; }

    public Entry Entry { get; set; }

    public bool BringsId { get; }

    /// <inheritdoc cref="JsonSize.Weight"/>
    public long Weight => Input.Validator.Budget?.Size.Weight ?? 0;

    /// <summary>Why it is not stored; empty if it is.</summary>
    public IReadOnlyList<ValueError> Errors { get; set; }

    /// <summary>Its references that pointed at nothing when it was stored. A later row may still bring their targets.</summary>
    public IReadOnlyList<MissingReference> Missing { get; set; } = [];

    public void RefuseId() =>
        Errors = [
            new ValueError(SystemFields.Id, "not_unique", $"An entry with the id {Entry.Id} exists. To update entries, use --upsert id."),
        ];

    private static Entry Identify(Collection collection, JsonObject given, EntryInput input)
    {
        JsonNode? Given(Column column) =>
            given[column.Field.Name] is { } value ? input.Validator.Field(value, column.Field, ValuePath.Root) : null;
        DateTime? Time(Column column) => Given(column).AsText() is { } text ? Timestamps.Parse(text) : null;

        // Other systems number their entries.
        var id = given[SystemFields.Id].AsNumber() is not null ? given[SystemFields.Id]?.ToString() : Given(Collection.IdColumn).AsText();
        if (id is not null && !Ids.IsImportable(id))
            input.Validator.Report(ValuePath.Root.Field(SystemFields.Id), new Flaw("invalid_id", Ids.Rule));
        var (newId, now) = id is null ? Ids.Next() : (id, Timestamps.Now);
        var createdAt = Time(Collection.CreatedAtColumn);
        return new Entry(
            collection,
            id ?? (createdAt is { } then ? Ids.At(then) : newId),
            createdAt ?? now,
            Time(Collection.UpdatedAtColumn) ?? createdAt ?? now,
            input.Status ?? EntryStatus.Draft,
            Math.Max(1, (long)(Given(Collection.RevisionColumn).AsNumber() ?? 1)),
            input.Values
        );
    }
}
