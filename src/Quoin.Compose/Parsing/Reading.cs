namespace Quoin.Compose.Parsing;

internal enum Awaits : byte
{
    Value,
    FirstMember,
    NextMember,
    Colon,
    Comma,
    MoreText,

    /// <summary>The value is closed, but what follows may show that it was closed too soon.</summary>
    Prose,
    Nothing,
}

/// <summary>An object or a list that is open.</summary>
/// <param name="Keys">The bits of the members that an object has had.</param>
internal sealed record Frame(char Closer, int Depth, ulong Keys, Slot Slot, Frame? Parent)
{
    public bool IsList => Closer != '}';
}

/// <summary>A string that is open.</summary>
/// <param name="IsInQuotation">A loose quote has opened a quotation in it.</param>
/// <param name="IsRepaired">It is not a string of JSON as it stands.</param>
/// <param name="JoinsItems">It has run over the quotes and comma between two items.</param>
internal readonly record struct OpenString(
    Quote Quote,
    int Start,
    bool IsKey,
    bool IsInQuotation = false,
    bool IsRepaired = false,
    bool JoinsItems = false
);

/// <summary>One way to read a reply up to some position.</summary>
/// <param name="Slot">The place of the value that comes next.</param>
internal sealed record Reading(int Position, Awaits Awaits, Slot Slot)
{
    public Frame? Frame { get; init; }

    public OpenString String { get; init; }

    public Repairs Repairs { get; init; }

    public Token? LastToken { get; init; }

    /// <summary>The spaces that begin the present line; null on the value's first.</summary>
    public int? Indent { get; init; }

    /// <summary>Whether the rest of the reply is bound to do the same to both.</summary>
    public bool GoesOnLike(Reading other) =>
        Position == other.Position
        && Awaits == other.Awaits
        && Repairs.Habits == other.Repairs.Habits
        && Repairs.Misfits == other.Repairs.Misfits
        && (Awaits != Awaits.MoreText || String with { Start = 0 } == other.String with { Start = 0 })
        && (Awaits is not (Awaits.Value or Awaits.Colon) || Slot == other.Slot)
        && Frame == other.Frame;

    public bool HasReadTheSameAs(Reading other) =>
        LastToken?.Fingerprint == other.LastToken?.Fingerprint && (Awaits != Awaits.MoreText || String.Start == other.String.Start);

    public Reading At(int position) => this with { Position = position };

    public Reading At(int position, Awaits awaits) => this with { Position = position, Awaits = awaits };

    public Reading Slip() => this with { Repairs = Repairs.Slip() };

    public Reading With(Habits habits) => this with { Repairs = Repairs.With(habits) };

    public Reading DoubtIf(bool isDoubtful) => isDoubtful ? this with { Repairs = Repairs.DoubtIf(true) } : this;

    public Reading Open(char closer, int position)
    {
        var isList = closer != '}';
        var fits = isList ? Slot.TakesList : Slot.TakesObject;
        return this with
        {
            Position = position,
            Awaits = Awaits.FirstMember,
            Frame = new Frame(closer, (Frame?.Depth ?? 0) + 1, 0, fits ? Slot : Slot.Anything, Frame),
            Repairs = Repairs.MisfitIf(!fits),
            LastToken = new Token(LastToken, isList ? TokenKind.OpenList : TokenKind.OpenObject),
        };
    }

    public Reading Close(int position) =>
        this with
        {
            Position = position,
            Awaits = Frame?.Parent is null ? Awaits.Prose : Awaits.Comma,
            Frame = Frame?.Parent,
            Repairs = Repairs.MisfitIf(Frame is { IsList: false } && !Frame.Slot.IsCompleteWith(Frame.Keys)),
            LastToken = new Token(LastToken, TokenKind.Close),
        };

    public Reading TakeKey(Token key, string name, int position)
    {
        var member = Frame?.Slot.Find(name);
        var bit = member?.Bit ?? 0;
        return this with
        {
            Position = position,
            Awaits = Awaits.Colon,
            Slot = member?.Slot ?? Slot.Anything,
            Frame = Frame is null || bit == 0 ? Frame : Frame with { Keys = Frame.Keys | bit },
            Repairs = Repairs.MisfitIf(member is null || (Frame?.Keys & bit) != 0),
            LastToken = key,
        };
    }

    public Reading TakeValue(Token value, bool fits, int position) =>
        this with
        {
            Position = position,
            Awaits = Frame is null ? Awaits.Prose : Awaits.Comma,
            Repairs = Repairs.MisfitIf(!fits),
            LastToken = value,
        };
}
