using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using Quoin.Application;
using Quoin.Cli.Output;
using Quoin.Cli.Projects;
using Quoin.Cli.Serving;
using Quoin.Schema;
using Quoin.Schema.Text;
using Quoin.Server;
using Quoin.Server.Routes;

namespace Quoin.Cli.Commands;

internal static class ServeCommand
{
    public static Command Create()
    {
        var host = new Option<string>("--host")
        {
            Description = "The address to listen on: 127.0.0.1 by default, 0.0.0.0 for all.",
            HelpName = "H",
        };
        var command = new Command("serve", "Serve the schema that is in the database. It never migrates.")
        {
            CommonOptions.Port,
            host,
            CommonOptions.Llm,
        };
        command.SetAction(parsed => RunAsync(parsed.OpenProject(), parsed.GetValue(host), CommonOptions.PortOf(parsed)));
        return command;
    }

    private static async Task<int> RunAsync(Project project, string? host, int? port)
    {
        var options = project.ServerOptions(port) with { Address = await AddressOfAsync(host), LogsJson = Console.IsErrorRedirected };
        QuoinServer.CheckPort(options);
        await using var backend = project.OpenBackend(await project.OpenStoreAsync(creates: true));
        await using var server = await QuoinServer.StartAsync(backend, options);

        var schema = await backend.Store.SchemaAsync();
        Terminal.Note($"Serving {Wording.Count(schema.Collections.Count, "collection")} on {server.Url}");
        if (schema.Version == 0)
            Terminal.Warn("The database has no schema yet. Run \"quoin sync\"; this server follows at once.");
        foreach (var warning in await backend.Store.MigratorFor(ProjectData.Operator).WarningsAsync())
            Terminal.Warn(warning);

        var receivers = await backend.Store.Receivers.ListAsync(ProjectData.Operator);
        foreach (var disabled in receivers.Where(receiver => receiver.DisabledAt is not null))
            Terminal.Warn(
                $"The webhook to {new Uri(disabled.Url).Host} answered 410 and is off. An admin can turn it on in the Studio, under Developer."
            );

        await OfferFirstSignInAsync(backend.Store, server.Url);
        await server.WaitForShutdownAsync();
        return ExitCode.Done;
    }

    /// <summary>The link is a write, and a server that cannot write just now can still answer reads.</summary>
    private static async Task OfferFirstSignInAsync(ProjectStore store, string url)
    {
        try
        {
            if (await store.Accounts.ListAsync() is not [])
                return;
            var link = url + SessionRoutes.LinkPath + await store.Sessions.CreateLinkAsync(outlivesAccounts: false);
            Terminal.Note($"There is no account yet. This link signs you in once, to create one: {link}");
        }
        catch (QuoinException outage) when (outage.Failure == Failure.Unavailable)
        {
            Terminal.Warn($"No sign-in link could be made; use \"quoin user add\". {outage.Message}");
        }
    }

    private static async Task<IPAddress> AddressOfAsync(string? host)
    {
        if (host is null or "localhost")
            return IPAddress.Loopback;
        try
        {
            return IPAddress.TryParse(host, out var address)
                ? address
                : (await Dns.GetHostAddressesAsync(host)).OrderBy(found => found.AddressFamily).First();
        }
        catch (Exception error) when (error is SocketException or ArgumentException or InvalidOperationException)
        {
            throw new UsageException($"--host {Wording.Quote(host)} is not an address of this machine.");
        }
    }
}
