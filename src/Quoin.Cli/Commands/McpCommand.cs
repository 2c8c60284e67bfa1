using System.CommandLine;
using Quoin.Cli.Output;
using Quoin.Cli.Projects;
using Quoin.Content.Callers;
using Quoin.Server.Mcp;

namespace Quoin.Cli.Commands;

internal static class McpCommand
{
    public static Command Create()
    {
        var scopes = new Option<string[]>("--scope")
        {
            Description = "What the agent may do. By default QUOIN_TOKEN's scopes, or else content:write.",
            HelpName = "S",
        };
        var models = new Option<string[]>("--model") { Description = "Offer tools only for these collections.", HelpName = "M" };
        var command = new Command("mcp", "Serve the content to an agent over standard input and output.")
        {
            scopes,
            models,
            CommonOptions.Llm,
        };
        command.SetAction(parsed => RunAsync(parsed.OpenProject(), parsed.Items(scopes), parsed.Items(models)));
        return command;
    }

    private static async Task<int> RunAsync(Project project, List<string> scopeNames, List<string> models)
    {
        var scopes = TokenCommand.ParseScopes(scopeNames);
        await using var backend = project.OpenBackend(await project.OpenStoreAsync(creates: false));
        var secret = scopes == Scopes.None ? project.Settings.Get("QUOIN_TOKEN") : null;
        var agent = new Caller("mcp", "mcp", scopes == Scopes.None ? Scopes.ContentWrite : scopes);
        async Task<Caller> AuthenticateAsync() => secret is null ? agent : await backend.Store.Tokens.AuthenticateAsync(secret);

        await AuthenticateAsync();
        await McpSession.RunOnStandardStreamsAsync(backend, AuthenticateAsync, new ChosenCollections(models), CancellationToken.None);
        return ExitCode.Done;
    }
}
