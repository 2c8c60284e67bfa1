using System.Text.Json.Nodes;
using Quoin.Schema.Primitives;

namespace Quoin.Schema.Models;

internal static class SystemFields
{
    public const string Id = "id";
    public const string CreatedAt = "createdAt";
    public const string UpdatedAt = "updatedAt";
    public const string Status = "_status";
    public const string Revision = "_rev";
    public const string TypeTag = "$type";

    public static readonly IReadOnlyList<string> All = [Id, CreatedAt, UpdatedAt, Status, Revision];

    /// <summary>An entry without its own fields. The given one is left empty.</summary>
    public static JsonObject TakeFrom(JsonObject entry) => new(entry.Drain().Where(pair => All.Contains(pair.Key)));
}
