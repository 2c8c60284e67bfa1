using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;

namespace Quoin.Content.Entries;

/// <summary>Something that has happened to many entries at once.</summary>
internal sealed class Announcement(StoreView view, string name, IReadOnlyList<Collection> collections, JsonObject data)
{
    public const string ReleasePublished = "release.published";
    public const string ReleaseFailed = "release.failed";
    public const string ImportFinished = "import.finished";

    public static readonly IReadOnlyList<string> Names = [ReleasePublished, ReleaseFailed, ImportFinished];

    public string Name => name;

    /// <inheritdoc cref="CollectionNames.NameAnyAsync"/>
    public ValueTask<bool> IsOfAnyAsync(IReadOnlyList<string> models) => CollectionNames.NameAnyAsync(view, models, collections);

    /// <summary>Null for a caller who may not know of unpublished entries.</summary>
    public JsonNode? ShowTo(Caller caller) => caller.Rights.SeesUnpublished ? data.DeepClone() : null;
}
