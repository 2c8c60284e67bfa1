using System.Text.Json.Nodes;
using Quoin.Schema;

namespace Quoin.Compose.Replies;

/// <summary>What a reply came to: a valid value whose pipes have not run, or the errors to send back.</summary>
internal sealed record ReplyResult(JsonObject? Value, IReadOnlyList<ValueError> Errors)
{
    public static ReplyResult Failed(ValueError error) => new(null, [error]);

    public static ReplyResult Failed(string code, string message) => Failed(new ValueError("", code, message));
}
