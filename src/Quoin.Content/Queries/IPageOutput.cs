using System.Text.Json;

namespace Quoin.Content.Queries;

/// <summary>Where a page of entries goes.</summary>
internal interface IPageOutput
{
    Utf8JsonWriter Writer { get; }

    /// <summary>Called now and then, never while a connection is held.</summary>
    Task FlushIfFullAsync();

    /// <summary>Called between two parts, when little is in memory. It may release the caller's turn.</summary>
    Task PauseAsync();
}
