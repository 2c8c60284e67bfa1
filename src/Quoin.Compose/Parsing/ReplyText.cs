using System.Buffers;
using Quoin.Schema;
using Quoin.Schema.Text;

namespace Quoin.Compose.Parsing;

/// <summary>
/// A reply as it arrives. A look that runs past what has come is made again once there is more, so no decision depends on
/// where chunks were cut.
/// </summary>
internal sealed class ReplyText(IAsyncEnumerator<string>? chunks, string start = "")
{
    public const int End = -1;

    /// <summary>A long look is made again only after this share of its length has come, which keeps the repeats linear.</summary>
    private const int LooksPerAwaitedCharacter = 16;

    private readonly List<int> lineStarts = [0];
    private int linesKnownUpTo;
    private char[] buffer = start.ToCharArray();
    private int length = start.Length;
    private bool hasEnded = chunks is null;
    private bool lookedTooFar;

    /// <summary>Called before waiting for a chunk, which is the moment to show what has been read.</summary>
    public Action? BeforeWaiting { get; set; }

    /// <summary>How often a character was looked at. Tests hold it to a multiple of the length.</summary>
    public long Looks { get; private set; }

    /// <summary>The looks that were not made again, which are as many however the reply was cut.</summary>
    public long Work { get; private set; }

    /// <summary>The furthest that <see cref="FindAsync"/> has gone.</summary>
    public int Furthest { get; private set; }

    /// <summary>What has come so far.</summary>
    public ReadOnlySpan<char> Received => buffer.AsSpan(0, length);

    /// <summary>Past what has come, use it only within <see cref="LookAsync"/>.</summary>
    public int this[int index]
    {
        get
        {
            Looks++;
            if ((uint)index < (uint)length)
                return buffer[index];
            lookedTooFar |= index >= length && !hasEnded;
            return End;
        }
    }

    public static bool IsBlank(int c) => c != End && TextDecoder.IsBlank((char)c);

    public static bool IsLetter(int c) => c != End && char.IsLetter((char)c);

    public static bool IsLetterOrDigit(int c) => c != End && char.IsLetterOrDigit((char)c);

    /// <param name="look">It may be called several times, and only the last call counts.</param>
    public ValueTask<T> LookAsync<TState, T>(TState state, Func<TState, T> look) =>
        TryLook(state, look, out var seen, out var looks) ? new(seen) : LookAgainAsync(state, look, looks);

    /// <summary>The index of the next of these characters, or else the reply's length.</summary>
    public async ValueTask<int> FindAsync(int from, SearchValues<char> wanted)
    {
        var at = from;
        int offset;
        while ((offset = Received[at..].IndexOfAny(wanted)) < 0 && !hasEnded)
        {
            at = length;
            await ReceiveAsync(1);
        }

        var found = offset < 0 ? length : at + offset;
        Looks += found - from;
        Work += found - from;
        Furthest = Math.Max(Furthest, found);
        return found;
    }

    /// <summary>Both count from 1.</summary>
    public (int Line, int Column) PlaceOf(int at)
    {
        for (; linesKnownUpTo < at; linesKnownUpTo++)
        {
            if (buffer[linesKnownUpTo] == '\n')
                lineStarts.Add(linesKnownUpTo + 1);
        }
        var found = lineStarts.BinarySearch(at);
        var line = found >= 0 ? found : ~found - 1;
        return (line + 1, at - lineStarts[line] + 1);
    }

    /// <param name="expected">In lower case; the reply may have any.</param>
    public bool Has(int at, string expected)
    {
        for (var i = 0; i < expected.Length; i++)
        {
            var c = this[at + i];
            if (c == End || char.ToLowerInvariant((char)c) != expected[i])
                return false;
        }
        return true;
    }

    public int PastBlanks(int at)
    {
        while (IsBlank(this[at]))
            at++;
        return at;
    }

    private bool TryLook<TState, T>(TState state, Func<TState, T> look, out T seen, out long looks)
    {
        var before = Looks;
        lookedTooFar = false;
        seen = look(state);
        looks = Looks - before;
        if (!lookedTooFar)
            Work += looks;
        return !lookedTooFar;
    }

    private async ValueTask<T> LookAgainAsync<TState, T>(TState state, Func<TState, T> look, long looks)
    {
        while (true)
        {
            await ReceiveAsync(1 + (looks / LooksPerAwaitedCharacter));
            if (TryLook(state, look, out var seen, out looks))
                return seen;
        }
    }

    private async ValueTask ReceiveAsync(long count)
    {
        var wanted = length + count;
        while (length < wanted && !hasEnded && chunks is not null)
        {
            BeforeWaiting?.Invoke();
            if (await chunks.MoveNextAsync())
                Append(chunks.Current);
            else
                hasEnded = true;
        }
    }

    private void Append(string chunk)
    {
        if (length + chunk.Length > Limits.ReplyCharacters)
        {
            throw new QuoinException(
                Failure.Provider,
                "reply_too_long",
                $"The reply grew past {Limits.ReplyCharacters:N0} characters and was stopped. Ask for less at once."
            );
        }
        if (length + chunk.Length > buffer.Length)
            Array.Resize(ref buffer, Math.Max(1024, 2 * (length + chunk.Length)));
        chunk.CopyTo(buffer.AsSpan(length));
        length += chunk.Length;
    }
}
