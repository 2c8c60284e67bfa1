namespace Quoin.Client.Media
{
    /// <summary>A point of a picture, from 0 to 1 across and down.</summary>
    public sealed record Focus(double X, double Y);

    /// <summary>An Image or File that a read includes. An address that is not the library's has only <see cref="Url"/>.</summary>
    public record IncludedAsset
    {
        /// <summary>Where a read includes a private file, it is signed, and works for at least 45 minutes.</summary>
        public string Url { get; init; } = "";

        public string Name { get; init; } = "";

        public string Filename { get; init; } = "";

        public string ContentType { get; init; } = "";

        public long Size { get; init; }

        /// <summary>Of the upright picture. Null for a file that the server does not decode.</summary>
        public int? Width { get; init; }

        public int? Height { get; init; }

        public string Alt { get; init; } = "";

        public Focus? Focus { get; init; }

        /// <summary>A tiny copy as a data: URL, to show blurred while the picture loads.</summary>
        public string? Placeholder { get; init; }
    }

    /// <summary>An asset with all that the library knows of it.</summary>
    public sealed record LibraryAsset : IncludedAsset
    {
        public IReadOnlyList<string> Tags { get; init; } = [];

        public bool Private { get; init; }

        /// <summary>Where a private file can be read for at least 45 minutes, since its Url alone cannot.</summary>
        public string? SignedUrl { get; init; }

        /// <summary>Why a picture cannot be decoded.</summary>
        public PictureProblem? Problem { get; init; }

        public DateTimeOffset CreatedAt { get; init; }

        /// <summary>The first 100 uses. Null in a list and after an upload.</summary>
        public IReadOnlyList<Use>? UsedBy { get; init; }

        /// <summary>How many uses there are in all.</summary>
        public long? Uses { get; init; }
    }

    public sealed record PictureProblem(string Code, string Message);

    /// <param name="Unpublished">Only unpublished changes or incomplete values hold it.</param>
    /// <param name="Release">The id of a waiting release, where only that holds it.</param>
    public sealed record Use(string Model, string Id, string Field, bool Unpublished, string? Release);

    /// <param name="UsedBy">The first 100 uses.</param>
    /// <param name="Uses">How many there are in all.</param>
    public sealed record Usage(IReadOnlyList<Use> UsedBy, long Uses);

    public sealed record AssetUpdate : Changes
    {
        public string? Alt
        {
            init => Set("alt", value);
        }

        public Focus? Focus
        {
            init => Set("focus", value);
        }

        public string? Filename
        {
            init => Set("filename", value);
        }

        public IReadOnlyList<string>? Tags
        {
            init => Set("tags", value);
        }
    }
}
