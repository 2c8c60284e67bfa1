using System.Net;
using Quoin.Application;
using Quoin.Application.Hosting;
using Quoin.Application.Jobs;

namespace Quoin.Server.Hosting;

internal sealed record ServerOptions
{
    public const int DefaultPort = 3000;

    public IPAddress Address { get; init; } = IPAddress.Loopback;

    /// <summary>0 takes any free port.</summary>
    public int Port { get; init; } = DefaultPort;

    /// <inheritdoc cref="Hosting.BasePath.Parse"/>
    public string BasePath { get; init; } = "";

    /// <summary>Null unless this is <c>dev</c>.</summary>
    public DevState? Dev { get; init; }

    public AppOptions App { get; init; } = new();

    /// <summary>Where the Studio previews entries, without a slash at its end.</summary>
    public string? SiteUrl { get; init; }

    public string? RenderersFolder { get; init; }

    public Retention Retention { get; init; } = new();

    /// <summary>Between two looks for work, on a node that has long been idle.</summary>
    public TimeSpan LongestPause { get; init; } = Pace.UsualLongest;

    /// <summary>Those whose forwarded headers are believed.</summary>
    public IReadOnlyList<IPNetwork> Proxies { get; init; } = [];

    /// <summary>The OpenTelemetry variables that are set.</summary>
    public IReadOnlyDictionary<string, string?> Telemetry { get; init; } = new Dictionary<string, string?>();

    /// <summary>Log a JSON object a line instead of text.</summary>
    public bool LogsJson { get; init; }
}
