using Quoin.Schema;
using Quoin.Schema.Text;

namespace Quoin.Compose.Replies;

/// <summary>
/// A reply as it arrives. Looking ahead waits for the next chunk, so no decision depends on where chunks were cut,
/// and the position only moves forward.
/// </summary>
internal sealed class ReplyText(IAsyncEnumerator<string>? chunks, string start = "")
{
    public const int End = -1;

    private char[] buffer = start.ToCharArray();
    private int length = start.Length;
    private int position;
    private bool hasEnded = chunks is null;

    /// <summary>Called before waiting for a chunk, which is the moment to show what has been read.</summary>
    public Action? BeforeWaiting { get; set; }

    /// <summary>How often a character was looked at. Tests hold it to a multiple of the length.</summary>
    public long Looks { get; private set; }

    public string Received => new(buffer, 0, length);

    public ValueTask<int> PeekAsync(int ahead = 0)
    {
        Looks++;
        return position + ahead < length ? new(buffer[position + ahead]) : WaitAsync(ahead);
    }

    public void Advance(int count = 1) => position += count;

    /// <summary>Text that has been peeked at already.</summary>
    public ReadOnlySpan<char> Slice(int ahead, int count) => buffer.AsSpan(position + ahead, count);

    public async ValueTask<bool> IsAtAsync(string expected, int ahead = 0)
    {
        for (var i = 0; i < expected.Length; i++)
        {
            var c = await PeekAsync(ahead + i);
            if (c == End || char.ToLowerInvariant((char)c) != expected[i])
                return false;
        }
        return true;
    }

    /// <summary>The offset of the first character from here that is not blank, and whether a line ended on the way.</summary>
    public async ValueTask<(int Offset, bool CrossesLine)> PastBlanksAsync(int ahead)
    {
        var crossesLine = false;
        while (true)
        {
            var c = await PeekAsync(ahead);
            if (c == End || !TextDecoder.IsBlank((char)c))
                return (ahead, crossesLine);
            crossesLine |= c is '\n' or '\r';
            ahead++;
        }
    }

    private async ValueTask<int> WaitAsync(int ahead)
    {
        while (position + ahead >= length && !hasEnded && chunks is not null)
        {
            BeforeWaiting?.Invoke();
            if (await chunks.MoveNextAsync())
                Append(chunks.Current);
            else
                hasEnded = true;
        }
        return position + ahead < length ? buffer[position + ahead] : End;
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
