using Quoin.Content.Migrations;
using Quoin.Schema.Diagnostics;
using Quoin.Schema.Text;
using Quoin.Server.Access;

namespace Quoin.Server.Studio;

/// <summary>What <c>dev</c> knows of the project's files that the database does not.</summary>
internal sealed class DevState
{
    /// <summary>An admin token that lasts as long as the process and is stored nowhere.</summary>
    public DevToken Token { get; } = new();

    /// <summary>The files as last saved, their problems, and their plan if it was not applied.</summary>
    public (IReadOnlyList<SourceFile> Files, IReadOnlyList<Diagnostic> Diagnostics, Plan? Plan) Pending { get; set; } = ([], [], null);
}
