using Quoin.Schema.Models;
using Quoin.Schema.Text;

namespace Quoin.Content.Migrations;

internal abstract record SyncRequest
{
    /// <summary>Put this schema in force.</summary>
    public sealed record To(CompiledSchema Schema, IReadOnlyList<SourceFile> Sources) : SyncRequest
    {
        /// <summary>What returns under a retired name and type gets its data back.</summary>
        public bool Revives { get; init; }
    }

    /// <summary>Revert the last sync that has not been reverted.</summary>
    public sealed record Undo : SyncRequest;

    /// <summary>Erase retired data.</summary>
    public sealed record Purge : SyncRequest;
}
