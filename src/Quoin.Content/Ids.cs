using System.Buffers.Binary;
using System.Security.Cryptography;

namespace Quoin.Content;

/// <summary>ULIDs in lower case: 48 bits of milliseconds, then 80 random ones. Within a process they only ever grow.</summary>
internal static class Ids
{
    public const int Longest = 64;
    public const string Rule = "An id has 1 to 64 letters, digits, - or _, and is not count, deleted, export or import.";

    private const string Alphabet = "0123456789abcdefghjkmnpqrstvwxyz";
    private const int RandomBits = 80;
    private const int Length = 26;

    private static readonly System.Buffers.SearchValues<char> Usable = System.Buffers.SearchValues.Create(
        "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ-_"
    );

    /// <summary>Routes match in any case.</summary>
    private static readonly HashSet<string> RouteNames = new(["count", "deleted", "export", "import"], StringComparer.OrdinalIgnoreCase);

    private static readonly Lock Gate = new();
    private static UInt128 last;

    public static string New() => Next().Id;

    /// <summary>A new id and the time in it, so that sorting by either gives the same order.</summary>
    public static (string Id, DateTime Time) Next()
    {
        var value = Random(DateTime.UtcNow);
        lock (Gate)
            value = last = value >> RandomBits > last >> RandomBits ? value : last + 1 + (uint)value;
        return (Spell(value), DateTime.UnixEpoch.AddMilliseconds((long)(value >> RandomBits)));
    }

    /// <summary>The time in an id that was made here. It fills the first ten characters.</summary>
    public static DateTime TimeOf(string id) =>
        DateTime.UnixEpoch.AddMilliseconds(id[..10].Aggregate(0L, (time, c) => (time * Alphabet.Length) + Alphabet.IndexOf(c)));

    /// <summary>An id for something that was made at another time.</summary>
    public static string At(DateTime time) => Spell(Random(time));

    /// <summary>Whether an id is safe in a path, and so could name something.</summary>
    public static bool IsUsable(string id) => id.Length is > 0 and <= Longest && !id.AsSpan().ContainsAnyExcept(Usable);

    /// <summary>Ids from other systems are kept, unless a route would hide the entry.</summary>
    public static bool IsImportable(string id) => IsUsable(id) && !RouteNames.Contains(id);

    private static UInt128 Random(DateTime time)
    {
        Span<byte> bytes = stackalloc byte[16];
        RandomNumberGenerator.Fill(bytes);
        var milliseconds = (ulong)Math.Max(0, (time - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMillisecond);
        // The top random bit stays clear, which leaves room to count up within the millisecond.
        return ((UInt128)milliseconds << RandomBits) | (BinaryPrimitives.ReadUInt128BigEndian(bytes) >> (129 - RandomBits));
    }

    private static string Spell(UInt128 value) => string.Create(Length, value, static (text, rest) =>
        {
            for (var i = text.Length - 1; i >= 0; i--, rest >>= 5)
                text[i] = Alphabet[(int)(rest & 31)];
        });
}
