using System.Text.Json;
using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Queries;

/// <summary>The fields that a read shows. It copies rows into JSON with no objects in between.</summary>
internal sealed class Projection(Collection collection, IReadOnlyList<Column> columns)
{
    public IReadOnlyList<Column> Columns => columns;

    public string ColumnList =>
        ReferenceEquals(columns, collection.AllColumns) ? collection.ColumnList : string.Join(", ", columns.Select(column => column.Name));

    /// <summary>For <see cref="Entry.Read"/>. What is not selected is not fetched, and reads as unset.</summary>
    public string EntryColumnList =>
        ReferenceEquals(columns, collection.AllColumns)
            ? collection.ColumnList
            : string.Join(", ", collection.AllColumns.Select(column => column.IsSystem || columns.Contains(column) ? column.Name : "NULL"));

    public static Projection For(Collection collection, params IReadOnlyCollection<AnswerShape> shapes) =>
        new(
            collection,
            shapes.Any(shape => shape.ShowsAll)
                ? collection.AllColumns
                :
                [
                    .. collection.AllColumns.Where(column =>
                        column == Collection.IdColumn || shapes.Any(shape => shape.Shows(column.Field.Name))
                    ),
                ]
        );

    /// <summary>The same fields of an entry that is in memory.</summary>
    public JsonObject Of(Entry entry)
    {
        var json = entry.ToJson();
        foreach (var column in collection.AllColumns.Except(columns))
            json.Remove(column.Field.Name);
        return json;
    }

    /// <summary>Writes a row that starts with <see cref="ColumnList"/>.</summary>
    public void Write(Utf8JsonWriter writer, Rows rows)
    {
        writer.WriteStartObject();
        if (collection.Model.CarriesTypeTag)
            writer.WriteString(SystemFields.TypeTag, collection.Name);

        for (var i = 0; i < columns.Count; i++)
        {
            var column = columns[i];
            if (!rows.IsNull(i))
            {
                writer.WritePropertyName(column.JsonName);
                rows.WriteTo(writer, i, column.Type);
            }
            else if (column.Field.UnsetReads != UnsetReading.LeftOut)
            {
                writer.WritePropertyName(column.JsonName);
                JsonText.Write(writer, column.Field.UnsetValue());
            }
        }
        writer.WriteEndObject();
    }
}
