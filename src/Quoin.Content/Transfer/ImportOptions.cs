using Quoin.Schema.Notations;

namespace Quoin.Content.Transfer;

internal sealed record ImportOptions
{
    /// <summary>Null to go by the file's name and content.</summary>
    public TransferFormat? Format { get; init; }

    public DateOrder? DateOrder { get; init; }

    public DecimalMark? Decimal { get; init; }

    /// <summary>Columns or keys to pass over.</summary>
    public IReadOnlyList<string> Ignore { get; init; } = [];

    /// <summary>The unique field by which a row updates the entry that has its value.</summary>
    public string? Upsert { get; init; }

    /// <summary>For rows that have no <c>_status</c>.</summary>
    public string? Status { get; init; }

    public bool IsDryRun { get; init; }

    /// <summary>For collections that refer to each other, one of which has to come first.</summary>
    public bool AllowsMissingReferences { get; init; }
}
