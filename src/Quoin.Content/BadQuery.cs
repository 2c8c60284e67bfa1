using Quoin.Schema;

namespace Quoin.Content;

internal static class BadQuery
{
    /// <param name="place">Such as <c>limit</c> or <c>where.OR[1].title</c>.</param>
    public static QuoinException At(string place, string code, string message)
    {
        var error = new ValueError(place, code, message);
        return new QuoinException(Failure.BadRequest, "bad_query", error.ToString()) { Errors = [error] };
    }

    public static QuoinException BadCursor() =>
        At("cursor", "bad_cursor", "This is not the nextCursor of a list with this order. Start again without a cursor.");
}
