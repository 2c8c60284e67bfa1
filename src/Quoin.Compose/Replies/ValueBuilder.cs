using Quoin.Compose.Parsing;
using Quoin.Schema;

namespace Quoin.Compose.Replies;

/// <summary>Puts a reading's tokens together, and shows the value in a <see cref="Preview"/> as it grows.</summary>
internal sealed class ValueBuilder(ReplyText text, Preview? preview = null)
{
    private readonly Stack<Container> open = [];
    private (bool IsKnown, Preview? Preview) next = (true, preview);

    /// <summary>Null until it is whole.</summary>
    public RawValue? Value { get; private set; }

    /// <summary>Where the next value is shown.</summary>
    public Preview? NextPreview
    {
        get
        {
            if (!next.IsKnown && open.TryPeek(out var container) && container.Value is RawList list)
                next = (true, container.Preview?.Item(list.Items.Count));
            return next.Preview;
        }
    }

    public static ValueBuilder Of(ReplyText text, Reading reading)
    {
        var builder = new ValueBuilder(text);
        foreach (var token in reading.LastToken?.Since(null) ?? [])
            builder.Add(token, reading.Repairs.Habits);
        return builder;
    }

    /// <summary>The path of the innermost open object or list.</summary>
    public ValuePath OwnerPath => open.Skip(1).Reverse().Aggregate(ValuePath.Root, (path, container) => container.NextIn(path));

    public ValuePath NextPath => open.TryPeek(out var owner) ? owner.NextIn(OwnerPath) : ValuePath.Root;

    /// <summary>The path of the value that was read last.</summary>
    public ValuePath LastPath =>
        open.FirstOrDefault()?.Value switch
        {
            RawList { Items.Count: > 0 } list => OwnerPath.Item(list.Items.Count - 1),
            RawObject { Properties: [.., var last] } => OwnerPath.Field(last.Key),
            _ => OwnerPath,
        };

    public void Add(Token token, Habits habits)
    {
        switch (token.Kind)
        {
            case TokenKind.OpenObject:
                NextPreview?.OpenObject();
                Open(new RawObject());
                break;
            case TokenKind.OpenList:
                NextPreview?.OpenList();
                Open(new RawList());
                break;
            case TokenKind.Close:
                var closed = open.Pop();
                Complete(closed.Value, closed.Preview);
                break;
            case TokenKind.Key:
                var (owner, key) = (open.Peek(), TextOf(token, habits));
                owner.Key = key;
                next = (true, owner.Preview?.Property((RawObject)owner.Value, key));
                break;
            case TokenKind.Quoted or TokenKind.Bare:
                Complete(new RawText(TextOf(token, habits), token.Kind == TokenKind.Quoted), NextPreview);
                break;
        }
    }

    private string TextOf(Token token, Habits habits) => Escapes.Decode(text.Received[token.Start..token.End], token.Quote, habits);

    private void Open(RawValue value)
    {
        open.Push(new Container(value, NextPreview));
        next = default;
    }

    private void Complete(RawValue value, Preview? shownIn)
    {
        shownIn?.Complete(value);
        next = default;
        if (!open.TryPeek(out var container))
        {
            Value = value;
            return;
        }

        (container.Value as RawList)?.Items.Add(value);
        (container.Value as RawObject)?.Properties.Add((container.Key ?? "", value));
        container.Key = null;
    }

    private sealed class Container(RawValue value, Preview? preview)
    {
        public RawValue Value => value;

        public Preview? Preview => preview;

        /// <summary>The key whose value comes next.</summary>
        public string? Key { get; set; }

        public ValuePath NextIn(ValuePath own) =>
            value switch
            {
                RawList list => own.Item(list.Items.Count),
                _ => Key is null ? own : own.Field(Key),
            };
    }
}
