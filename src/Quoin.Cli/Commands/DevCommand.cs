using System.CommandLine;
using Quoin.Cli.Output;
using Quoin.Cli.Projects;
using Quoin.Cli.Syncing;
using Quoin.Compose.Providers;
using Quoin.Server;
using Quoin.Server.Access;

namespace Quoin.Cli.Commands;

internal static class DevCommand
{
    public static Command Create()
    {
        var command = new Command("dev", "Serve on this machine, applying safe schema changes and regenerating as you save.") { CommonOptions.Port, CommonOptions.Llm };
        command.SetAction(parsed => RunAsync(parsed.OpenProject(), CommonOptions.PortOf(parsed)));
        return command;
    }

    private static async Task<int> RunAsync(Project project, int? port)
    {
        var token = new DevToken();
        var options = project.ServerOptions(port) with { DevToken = token };
        QuoinServer.CheckPort(options);

        // With a database there is a last good schema to serve while the files are broken.
        if (!project.HasStore())
            project.RequireSchema(showsWarnings: false);
        var hasNoLlm = new ProviderSettings(project.Settings.Get).LlmName is null;
        if (hasNoLlm)
            project.Settings.Override("QUOIN_LLM", ProviderSettings.Sample);

        await using var backend = project.OpenBackend(await project.OpenStoreAsync(creates: true));
        var watcher = new DevWatcher(project, backend);
        await watcher.RefreshAsync();
        await using var server = await QuoinServer.StartAsync(backend, options);

        var example = (await backend.Store.SchemaAsync()).Collections is [var first, ..] ? $"/api/content/{Uri.EscapeDataString(first.Name)}" : "/api/content";
        Terminal.Note($"""

            {Terminal.Paint($"Quoin is running on {server.Url}", Colour.Bold, Terminal.ColoursNotes)}

              Token   {token.Secret}  (admin, until this stops)
              Try     curl -H "Authorization: Bearer {token.Secret}" {server.Url}{example}
              LLM     {backend.LlmName}{(hasNoLlm ? ": placeholder content, since no key is set. Put OPENAI_API_KEY, ANTHROPIC_API_KEY or GEMINI_API_KEY in .env." : "")}

            Watching the schema. Ctrl-C stops.
            """);
        await watcher.WatchAsync(until: server.WaitForShutdownAsync());
        return ExitCode.Done;
    }
}
