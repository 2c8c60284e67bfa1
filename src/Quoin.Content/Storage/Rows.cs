using System.Diagnostics;
using System.Text.Json;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;

namespace Quoin.Content.Storage;

/// <summary>A statement's result, read forwards.</summary>
internal abstract class Rows : IAsyncDisposable
{
    public abstract ValueTask<bool> NextAsync();

    public abstract bool IsNull(int column);

    public abstract string Text(int column);

    public abstract long Integer(int column);

    public abstract double Real(int column);

    public abstract bool Boolean(int column);

    public abstract DateTime Timestamp(int column);

    /// <summary>Text or JSON without decoding it. Valid until the next call.</summary>
    public abstract ReadOnlySpan<byte> Utf8(int column);

    public abstract ValueTask DisposeAsync();

    public string? TextOrNull(int column) => IsNull(column) ? null : Text(column);

    public long? IntegerOrNull(int column) => IsNull(column) ? null : Integer(column);

    public Cell Cell(int column, ColumnType type) =>
        new(
            type,
            IsNull(column)
                ? null
                : type switch
                {
                    ColumnType.Integer => Integer(column),
                    ColumnType.Real => Real(column),
                    ColumnType.Boolean => Boolean(column),
                    ColumnType.Timestamp => Timestamp(column),
                    ColumnType.Text or ColumnType.Json => Text(column),
                }
        );

    /// <summary>Copies a value that is not null into JSON.</summary>
    public void WriteTo(Utf8JsonWriter writer, int column, ColumnType type)
    {
        switch (type)
        {
            case ColumnType.Text:
                LongText.Write(writer, Utf8(column));
                break;
            case ColumnType.Integer:
                writer.WriteNumberValue(Integer(column));
                break;
            case ColumnType.Real:
                writer.WriteNumberValue(Real(column));
                break;
            case ColumnType.Boolean:
                writer.WriteBooleanValue(Boolean(column));
                break;
            case ColumnType.Timestamp:
                WriteTimestamp(writer, column);
                break;
            case ColumnType.Json:
                writer.WriteRawValue(Utf8(column), skipInputValidation: true);
                break;
            default:
                throw new UnreachableException($"A {type} column has no JSON.");
        }
    }

    protected abstract void WriteTimestamp(Utf8JsonWriter writer, int column);
}
