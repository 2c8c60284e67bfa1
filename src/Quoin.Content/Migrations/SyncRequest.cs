using Quoin.Schema.Models;
using Quoin.Schema.Text;

namespace Quoin.Content.Migrations;

internal abstract record SyncRequest
{
    /// <summary>Put this schema in force.</summary>
    public sealed record To(CompiledSchema Schema, IReadOnlyList<SourceFile> Sources) : SyncRequest;

    /// <summary>Revert the last sync that has not been reverted.</summary>
    public sealed record Undo : SyncRequest;

    /// <summary>Erase retired data.</summary>
    public sealed record Purge : SyncRequest;
}
