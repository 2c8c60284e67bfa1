using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Revisions;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Entries;

/// <summary>An entry's row and its unpublished changes, which nobody else can write until the transaction ends.</summary>
internal sealed record LockedEntry(Entry Row, Draft? Draft)
{
    public long Latest => Math.Max(Row.Revision, Draft?.Revision ?? 0);

    /// <summary>Every kind of write takes its number from one sequence.</summary>
    public Entry Next(Entry entry) => entry with { Revision = Latest + 1, UpdatedAt = Timestamps.Now };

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
    public void RefuseStale(WriteOptions options, bool sparesUnpublished = false)
    {
        if (!sparesUnpublished || options.Expected?.Contains(Row.Revision) != true)
            RefuseStale(options, Row.Collection.Name, Latest, Latest > Row.Revision ? ", with its unpublished changes" : "");
    }

    /// <summary>For a write that replaces unpublished changes, since a merge promises to keep what it does not name.</summary>
    public void RefuseMergeOverUnpublished(EntryBody patch)
    {
        if (
            Draft?.ColumnsOf(Row.Collection).FirstOrDefault(column => (patch.Json as JsonObject)?[column.Field.Name] is JsonObject)
            is not { } changed
        )
            return;

        throw new QuoinException(
            Failure.Conflict,
            "unpublished_changes",
            $"{changed.Field.Name} has unpublished changes, which this merge would drop. Merge into them with draft=true, or discard them."
        );
    }
}
