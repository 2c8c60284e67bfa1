using Microsoft.Extensions.Logging;

namespace Quoin.Application.Hosting;

/// <summary>Everything that Quoin logs. No message takes a header, a query string or a body, where secrets and content are.</summary>
internal static partial class Log
{
    [LoggerMessage(1, LogLevel.Error, "{Work} failed unexpectedly")]
    public static partial void Crashed(this ILogger log, string work, Exception error);

    [LoggerMessage(2, LogLevel.Warning, "{Work} failed: {Code}: {Reason}")]
    public static partial void Failed(this ILogger log, string work, string code, string reason);

    [LoggerMessage(3, LogLevel.Information, "Took over the job {Job}")]
    public static partial void TookOver(this ILogger log, string job);
}
