using System.Diagnostics;

namespace Quoin.Application.Hosting;

internal static class Tracing
{
    /// <summary>Costs nothing while no exporter listens.</summary>
    public static readonly ActivitySource Source = new("Quoin");
}
