using System.CommandLine;
using Quoin.Cli.Output;
using Quoin.Cli.Projects;
using Quoin.Cli.Serving;
using Quoin.Compose;
using Quoin.Server;
using Quoin.Server.Hosting;
using Quoin.Server.Routes;

namespace Quoin.Cli.Commands;

internal static class DevCommand
{
    public static Command Create()
    {
        var command = new Command("dev", "Serve on this machine, applying safe schema changes and regenerating as you save.")
        {
            CommonOptions.Port,
            CommonOptions.Llm,
        };
        command.SetAction(parsed => RunAsync(parsed.OpenProject(), CommonOptions.PortOf(parsed)));
        return command;
    }

    private static async Task<int> RunAsync(Project project, int? port)
    {
        var state = new DevState();
        var options = project.ServerOptions(port) with { Dev = state };
        QuoinServer.CheckPort(options);

        // With a database there is a last good schema to serve while the files are broken.
        if (!project.HasStore())
            project.RequireSchema(showsWarnings: false);
        var hasNoLlm = project.Providers().LlmName is null;
        if (hasNoLlm)
            project.Settings.Override("QUOIN_LLM", ProviderSettings.Sample);

        await using var backend = project.OpenBackend(await project.OpenStoreAsync(creates: true));
        var watcher = new DevWatcher(project, backend, state);
        await watcher.RefreshAsync();
        await using var server = await QuoinServer.StartAsync(backend, options);

        var schema = await backend.Store.SchemaAsync();
        var link = server.Url + SessionRoutes.LinkPath + await backend.Store.Sessions.CreateLinkAsync(outlivesAccounts: true);
        var apps = string.Concat(
            schema
                .Schema.EntryModels.Where(model => model.IsStored)
                .Select(model => $"\n  App     {server.Url}/app/{Uri.EscapeDataString(model.Name)}")
        );
        var example = schema.Collections is [var first, ..] ? $"/api/content/{Uri.EscapeDataString(first.Name)}" : "/api/content";
        Terminal.Note(
            $"""

            {Terminal.Paint($"Quoin is running on {server.Url}", Colour.Bold, Terminal.ColoursNotes)}

              Studio  {link}  (signs you in, once){apps}
              Token   {state.Token.Secret}  (admin, until this stops)
              Try     curl -H "Authorization: Bearer {state.Token.Secret}" {server.Url}{example}
              LLM     {backend.Tools.LlmName}{(
                hasNoLlm
                    ? ": placeholder content, since no key is set. Put OPENAI_API_KEY, ANTHROPIC_API_KEY or GEMINI_API_KEY in .env."
                    : ""
            )}

            Watching the schema. Ctrl-C stops.
            """
        );
        await watcher.WatchAsync(until: server.WaitForShutdownAsync());
        return ExitCode.Done;
    }
}
