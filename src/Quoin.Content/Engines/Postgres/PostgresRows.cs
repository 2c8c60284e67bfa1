using System.Text;
using System.Text.Json;
using Npgsql;
using Quoin.Content.Storage;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Engines.Postgres;

/// <summary>
/// Takes each row from the socket a column at a time, so that a text is weighed before it is held. Npgsql would hold the whole
/// row first, on every connection at once.
/// </summary>
internal sealed class PostgresRows(NpgsqlDataReader reader, MemoryTurn? turn, CancellationToken cancellation) : Rows
{
    /// <summary>A longer text has not arrived yet, and no thread should wait for it.</summary>
    private const int BufferedBytes = 8 * 1024;

    private Slot[]? slots;

    private Slot[] Row =>
        slots ??= [.. Enumerable.Range(0, reader.FieldCount).Select(i => new Slot(Type.GetTypeCode(reader.GetFieldType(i))))];

    public override async ValueTask<bool> NextAsync()
    {
        if (!await reader.ReadAsync(cancellation))
            return false;

        for (var column = 0; column < Row.Length; column++)
        {
            var slot = Row[column];
            slot.IsNull = reader.IsDBNull(column);
            if (slot is { IsNull: false, Type: TypeCode.String })
                await ReadTextAsync(column, slot);
            else if (!slot.IsNull)
                ReadSmall(column, slot);
        }
        return true;
    }

    public override bool IsNull(int column) => Row[column].IsNull;

    public override string Text(int column) => Encoding.UTF8.GetString(Utf8(column));

    public override long Integer(int column) => Filled(column, TypeCode.Int64).Number;

    public override double Real(int column) => BitConverter.Int64BitsToDouble(Filled(column, TypeCode.Double).Number);

    public override bool Boolean(int column) => Filled(column, TypeCode.Boolean).Number != 0;

    public override DateTime Timestamp(int column) => new(Filled(column, TypeCode.DateTime).Number, DateTimeKind.Utc);

    public override ReadOnlySpan<byte> Utf8(int column) => Filled(column, TypeCode.String).Bytes.AsSpan(0, (int)Row[column].Number);

    public override ValueTask DisposeAsync() => reader.DisposeAsync();

    protected override void WriteTimestamp(Utf8JsonWriter writer, int column) =>
        writer.WriteStringValue(Timestamps.Format(Timestamp(column)));

    private Slot Filled(int column, TypeCode type) =>
        Row[column] is { IsNull: false } slot && slot.Type == type
            ? slot
            : throw new InvalidCastException($"Column {column} holds no {type}.");

    private async ValueTask ReadTextAsync(int column, Slot slot)
    {
        var length = (int)reader.GetBytes(column, 0, null, 0, 0);
        turn?.Weigh(length);
        slot.Number = length;
        if (slot.Bytes.Length < length)
            slot.Bytes = GC.AllocateUninitializedArray<byte>(length < BufferedBytes ? 2 * length : length);

        if (length > BufferedBytes)
        {
            await using var stream = await reader.GetStreamAsync(column, cancellation);
            await stream.ReadExactlyAsync(slot.Bytes.AsMemory(0, length), cancellation);
        }
        else if (length > 0)
        {
            reader.GetBytes(column, 0, slot.Bytes, 0, length);
        }
    }

    private void ReadSmall(int column, Slot slot) =>
        slot.Number = slot.Type switch
        {
            TypeCode.Int64 => reader.GetInt64(column),
            TypeCode.Double => BitConverter.DoubleToInt64Bits(reader.GetDouble(column)),
            TypeCode.Boolean => reader.GetBoolean(column) ? 1 : 0,
            TypeCode.DateTime => reader.GetDateTime(column).Ticks,
            _ => 0,
        };

    private sealed class Slot(TypeCode type)
    {
        public TypeCode Type { get; } = type is TypeCode.Int16 or TypeCode.Int32 or TypeCode.Decimal ? TypeCode.Int64 : type;

        public bool IsNull { get; set; }

        /// <summary>The value's bits, or a text's length.</summary>
        public long Number { get; set; }

        public byte[] Bytes { get; set; } = [];
    }
}
