using Quoin.Schema.Models;

namespace Quoin.LanguageServer.Projects;

/// <summary>What the host knows of the project that a schema file is in.</summary>
/// <param name="SchemaFiles">Full paths of the files that are compiled together.</param>
/// <param name="ClientImport">How a file in <c>functions/</c> or <c>renderers/</c> imports the generated code.</param>
/// <param name="ReadStored">The schema in the project's database, if there is one within reach.</param>
internal sealed record ProjectLayout(
    string Root,
    IReadOnlyList<string> SchemaFiles,
    Func<string> ClientImport,
    Func<Task<CompiledSchema?>> ReadStored
);
