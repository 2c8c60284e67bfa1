using System.Text;
using System.Text.Json.Nodes;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;

namespace Quoin.Content.Storage;

/// <summary>A column's value: a string (JSON too), long, double, bool, UTC DateTime or null.</summary>
internal readonly record struct Cell(ColumnType Type, object? Value)
{
    /// <summary>Its bytes in an answer, where that can be more than a few.</summary>
    public long Size =>
        (Value, Type) switch
        {
            (string json, ColumnType.Json) => Encoding.UTF8.GetByteCount(json),
            (string text, _) => JsonSize.BytesOf(text),
            _ => 0,
        };

    public static ColumnType TypeFor(FieldType type) => type.Primitive?.Storage ?? ColumnType.Json;

    /// <summary>From a value that has passed validation.</summary>
    public static Cell From(JsonNode? value, ColumnType type) =>
        new(
            type,
            value is null
                ? null
                : type switch
                {
                    ColumnType.Text => value.AsText(),
                    ColumnType.Integer => (long?)value.AsNumber(),
                    ColumnType.Real => value.AsNumber(),
                    ColumnType.Boolean => value.AsBoolean(),
                    ColumnType.Timestamp => Timestamps.Parse(value.AsText() ?? ""),
                    ColumnType.Json => JsonText.Write(value),
                }
        );

    public static Cell Json(JsonNode? value) => From(value, ColumnType.Json);

    /// <summary>A statement's argument: a cell, or a plain value whose type says enough.</summary>
    public static Cell Of(object? argument) =>
        argument switch
        {
            Cell cell => cell,
            long => new Cell(ColumnType.Integer, argument),
            int number => new Cell(ColumnType.Integer, (long)number),
            double => new Cell(ColumnType.Real, argument),
            bool => new Cell(ColumnType.Boolean, argument),
            DateTime => new Cell(ColumnType.Timestamp, argument),
            _ => new Cell(ColumnType.Text, (string?)argument),
        };

    public JsonNode? ToJson() =>
        Value switch
        {
            string json when Type == ColumnType.Json => JsonText.Read(json),
            string text => text,
            long number => number,
            double number => number,
            bool flag => flag,
            DateTime time => Timestamps.Format(time),
            _ => null,
        };
}

/// <summary>Cells of one type, passed as one argument so that a statement's text does not depend on their number.</summary>
internal sealed record CellList(ColumnType Type, IReadOnlyList<object?> Values)
{
    public static CellList OfText(IEnumerable<string> values) => new(ColumnType.Text, [.. values]);
}
