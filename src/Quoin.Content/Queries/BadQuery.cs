using Quoin.Schema;

namespace Quoin.Content.Queries;

internal static class BadQuery
{
    /// <param name="place">Such as <c>limit</c> or <c>where.OR[1].title</c>.</param>
    public static QuoinException At(string place, string code, string message)
    {
        var error = new ValueError(place, code, message);
        return new QuoinException(Failure.BadRequest, "bad_query", error.ToString()) { Errors = [error] };
    }
}
