using System.Net;
using Quoin.Application;
using Quoin.Application.Hosting;
using Quoin.Application.Jobs;
using Quoin.Cli.Projects;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;
using Quoin.Server.Hosting;

namespace Quoin.Cli.Serving;

/// <summary>Reads a project's settings for serving.</summary>
internal static class ServerSettings
{
    private const int MostDays = 36_500;

    public static ServerOptions ServerOptions(this Project project, int? port) =>
        new()
        {
            Port = port ?? PortOf(project.Settings),
            BasePath = BasePath.Parse(project.Settings.Get("QUOIN_BASE_PATH")),
            SiteUrl = SiteSettings.UrlOf(project.Settings),
            RenderersFolder = project.Resolve("renderers"),
            App = AppOf(project.Settings.File.Fields("app", "public", "jobsPerHour", "jobsPerDay")),
            Retention = RetentionOf(project.Settings.File.Fields("retention", "jobDays", "deliveryDays", "revisionDays"), new Retention()),
            LongestPause = LongestPauseOf(project.Settings),
            Proxies =
            [
                .. (project.Settings.Get("QUOIN_PROXIES") ?? "").Split([',', ' '], StringSplitOptions.RemoveEmptyEntries).Select(NetworkOf),
            ],
            Telemetry = Telemetry
                .Variables.Where(name => project.Settings.Get(name) is not null)
                .ToDictionary(name => name, project.Settings.Get),
        };

    private static int PortOf(Settings settings)
    {
        if (settings.Get("QUOIN_PORT") is not { } text)
            return Server.Hosting.ServerOptions.DefaultPort;
        return ushort.TryParse(text, out var port) ? port : throw Bad("QUOIN_PORT is a number from 0 to 65535.");
    }

    private static TimeSpan LongestPauseOf(Settings settings)
    {
        if (settings.Get("QUOIN_IDLE_POLL") is not { } text)
            return Pace.UsualLongest;
        return int.TryParse(text, out var seconds) && seconds is >= 0 and <= 86_400
            ? TimeSpan.FromSeconds(seconds)
            : throw Bad("QUOIN_IDLE_POLL is a number of seconds from 0 to 86400.");
    }

    private static AppOptions AppOf(JsonFields? app) =>
        app is null
            ? new AppOptions()
            : new AppOptions
            {
                PublicModels = PublicModelsOf(app),
                JobsPerHour = (int)(app.Count("jobsPerHour") ?? Limits.VisitorJobsPerHour),
                JobsPerDay = (int)(app.Count("jobsPerDay") ?? Limits.VisitorJobsPerDay),
            };

    /// <summary>Null stands for every model.</summary>
    private static List<string>? PublicModelsOf(JsonFields app) =>
        app["public"].AsBoolean() switch
        {
            true => null,
            false => [],
            null => app.Texts("public") ?? [],
        };

    private static Retention RetentionOf(JsonFields? given, Retention usual) =>
        new(
            (int)(given?.Count("jobDays", MostDays) ?? usual.JobDays),
            (int)(given?.Count("deliveryDays", MostDays) ?? usual.DeliveryDays),
            (int)(given?.Count("revisionDays", MostDays) ?? usual.RevisionDays)
        );

    private static IPNetwork NetworkOf(string text)
    {
        if (IPNetwork.TryParse(text, out var network))
            return network;
        if (IPAddress.TryParse(text, out var address))
            return new IPNetwork(address, 8 * address.GetAddressBytes().Length);
        throw Bad($"QUOIN_PROXIES has {Wording.Quote(text)}. It takes addresses or ranges, such as 10.0.0.0/8.");
    }

    private static QuoinException Bad(string message) => new(Failure.BadRequest, "bad_setting", message);
}
