using System.Net;
using Quoin.Server.Access;

namespace Quoin.Server;

internal sealed record ServerOptions
{
    public const int DefaultPort = 3000;

    public IPAddress Address { get; init; } = IPAddress.Loopback;

    /// <summary>0 takes any free port.</summary>
    public int Port { get; init; } = DefaultPort;

    /// <summary>An admin token that lasts as long as the process and is stored nowhere.</summary>
    public DevToken? DevToken { get; init; }

    /// <summary>Log a JSON object a line instead of text.</summary>
    public bool LogsJson { get; init; }
}
