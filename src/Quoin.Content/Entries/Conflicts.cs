using System.Text.Json.Nodes;
using Quoin.Content.Revisions;
using Quoin.Schema;

namespace Quoin.Content.Entries;

/// <summary>Refuses a write that would overwrite what its writer has not seen.</summary>
internal static class Conflicts
{
    public static void RefuseStale(WriteOptions options, string model, long latest, string hint = "")
    {
        if (options.Expected?.Contains(latest) == false)
        {
            var message =
                $"This {model} has changed since it was read and is now at revision {latest}. Read it again{hint}, then repeat the change.";
            throw new QuoinException(Failure.Stale, "stale_revision", message);
        }
    }

    /// <param name="sparesUnpublished">The write overwrites no unpublished change, so it need not have seen them.</param>
    /// <param name="sparesIncomplete">The same, for incomplete values.</param>
    public static void RefuseStale(
        this EntryLayers locked,
        WriteOptions options,
        bool sparesUnpublished = false,
        bool sparesIncomplete = false
    )
    {
        bool HasSeen(long revision) => options.Expected?.Contains(revision) == true && !locked.Row.IsPlaceholder;
        if ((sparesUnpublished && HasSeen(locked.Row.Revision)) || (sparesIncomplete && HasSeen(locked.LatestValid)))
            return;

        var hint =
            locked.Latest > locked.LatestValid ? " with incomplete=true"
            : locked.Latest > locked.Row.Revision ? ", with its unpublished changes"
            : "";
        RefuseStale(options, locked.Row.Collection.Name, locked.Latest, hint);
    }

    /// <summary>For a write that replaces unpublished changes, since a merge promises to keep what it does not name.</summary>
    public static void RefuseMergeOverUnpublished(this EntryLayers locked, EntryBody patch)
    {
        var unpublished = locked.Draft?.ColumnsOf(locked.Row.Collection) ?? [];
        if (unpublished.FirstOrDefault(column => (patch.Json as JsonObject)?[column.Field.Name] is JsonObject) is not { } changed)
            return;
        throw new QuoinException(
            Failure.Conflict,
            "unpublished_changes",
            $"{changed.Field.Name} has unpublished changes, which this merge would drop. Merge into them with draft=true, or discard them."
        );
    }
}
