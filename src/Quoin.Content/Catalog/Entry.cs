using System.Text.Json.Nodes;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;
using Quoin.Schema.Values;

namespace Quoin.Content.Catalog;

internal static class EntryStatus
{
    public const string Draft = "draft";
    public const string Published = "published";
    public const string Archived = "archived";

    /// <summary>Of a row with no values, which holds the place of a draft that has never been valid. It is shown as a draft.</summary>
    public const string Placeholder = "placeholder";

    /// <summary>The condition for the rows that have values.</summary>
    public const string HasValues = $"status <> '{Placeholder}'";
}

/// <summary>An entry in memory. <paramref name="Values"/> has the fields that are set, and is not changed once it is here.</summary>
internal sealed record Entry(
    Collection Collection,
    string Id,
    DateTime CreatedAt,
    DateTime UpdatedAt,
    string Status,
    long Revision,
    JsonObject Values
)
{
    /// <summary>A field in memory costs more than its few bytes of JSON.</summary>
    private const int BytesPerField = 32;

    /// <summary>About how many bytes its JSON had when it was read.</summary>
    public long Size { get; init; }

    /// <summary>What keeps it from being valid; null where nobody has asked.</summary>
    public IReadOnlyList<ValueError>? Problems { get; init; }

    public bool IsPlaceholder => Status == EntryStatus.Placeholder;

    /// <summary>From a row that starts with the collection's <see cref="Collection.ColumnList"/>.</summary>
    public static Entry Read(Rows rows, Collection collection)
    {
        var values = new JsonObject();
        var (i, size) = (0, (long)BytesPerField * collection.AllColumns.Count);
        foreach (var column in collection.Columns)
        {
            var cell = rows.Cell(i++, column.Type);
            size += cell.Size;
            if (cell.ToJson() is { } value)
                values[column.Field.Name] = value;
        }
        return new Entry(
            collection,
            rows.Text(i),
            rows.Timestamp(i + 1),
            rows.Timestamp(i + 2),
            rows.Text(i + 3),
            rows.Integer(i + 4),
            values
        )
        {
            Size = size,
        };
    }

    public static QuoinException NotFound(string model, string id) =>
        new(Failure.NotFound, "entry_not_found", $"There is no {model} with the id {Wording.Quote(id)}.");

    /// <summary>What a read shows of one field.</summary>
    public JsonNode? Reading(Field field) => Values[field.Name] ?? field.UnsetValue();

    /// <summary>The columns in which another state of this entry has other values.</summary>
    public List<Column> DifferencesTo(Entry other) =>
        [.. Collection.Columns.Where(column => !JsonNode.DeepEquals(Values[column.Field.Name], other.Values[column.Field.Name]))];

    /// <summary>The entry as the API shows it.</summary>
    public JsonObject ToJson() => WithSystemFields(Collection.Show(Values));

    public CheckedValue ToChecked() => new(Collection.Model, Values) { System = WithSystemFields([]) };

    private JsonObject WithSystemFields(JsonObject json)
    {
        json[SystemFields.Id] = Id;
        json[SystemFields.CreatedAt] = Timestamps.Format(CreatedAt);
        json[SystemFields.UpdatedAt] = Timestamps.Format(UpdatedAt);
        json[SystemFields.Status] = IsPlaceholder ? EntryStatus.Draft : Status;
        json[SystemFields.Revision] = Revision;
        if (Problems is not null)
            json[SystemFields.Problems] = ValueError.ToJson(Problems);
        return json;
    }
}
