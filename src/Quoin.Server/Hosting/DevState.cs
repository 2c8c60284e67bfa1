using Quoin.Application.Access;
using Quoin.Content.Migrations.Planning;
using Quoin.Schema.Diagnostics;
using Quoin.Schema.Text;

namespace Quoin.Server.Hosting;

/// <summary>What <c>dev</c> knows of the project's files that the database does not.</summary>
internal sealed class DevState
{
    public DevToken Token { get; } = new();

    /// <summary>The files as last saved, their problems, and their plan if it was not applied.</summary>
    public (IReadOnlyList<SourceFile> Files, IReadOnlyList<Diagnostic> Diagnostics, Plan? Plan) Pending { get; set; } = ([], [], null);
}
