namespace Quoin.Content.Entries;

/// <param name="IsDraft">Write the unpublished changes of a published entry, and leave the status alone.</param>
/// <param name="Expected">The revisions that the writer means to overwrite; null for any.</param>
internal readonly record struct WriteOptions(bool IsDraft = false, IReadOnlyList<long>? Expected = null, bool Merges = false)
{
    /// <summary>For a new draft that copies another entry: it goes without the unique values that are taken.</summary>
    public bool IsCopy { get; init; }
}
