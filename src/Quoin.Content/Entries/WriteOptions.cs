namespace Quoin.Content.Entries;

/// <param name="IsDraft">Write the unpublished changes of a published entry, and leave the status alone.</param>
/// <param name="Expected">The revisions that the writer means to overwrite; null for any.</param>
internal readonly record struct WriteOptions(bool IsDraft = false, IReadOnlyList<long>? Expected = null, bool Merges = false)
{
    /// <summary>For a new draft that copies another entry: it goes without the unique values that are taken.</summary>
    public bool IsCopy { get; init; }

    /// <summary>A draft write that checks only types and sizes.</summary>
    public bool IsIncomplete { get; init; }

    /// <summary>The writer has run the pipes for the entry's incomplete saves, so the write may take their values along.</summary>
    public bool Finishes { get; init; }
}
