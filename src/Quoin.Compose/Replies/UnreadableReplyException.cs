namespace Quoin.Compose.Replies;

/// <summary>The text cannot be read on from here without guessing.</summary>
internal sealed class UnreadableReplyException(string message, bool isCut = false) : Exception(message)
{
    public bool IsCut { get; } = isCut;

    public static UnreadableReplyException Cut() => new("The reply ends before its JSON value does.", isCut: true);
}
