using Microsoft.Extensions.Logging;

namespace Quoin.Server;

/// <summary>Everything that the server logs. No message takes a header, a query string or a body, where secrets and content are.</summary>
internal static partial class ServerLog
{
    public static void Configure(ILoggingBuilder logging, bool isJson)
    {
        // The host logs a failure to start with its stack; the command reports that itself, in one line.
        logging
            .AddFilter("Microsoft", LogLevel.Warning)
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical)
            .AddFilter("Microsoft.AspNetCore.Hosting", LogLevel.None)
            .AddFilter("ModelContextProtocol", LogLevel.Error)
            .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        if (isJson)
            logging.AddJsonConsole(json => (json.TimestampFormat, json.UseUtcTimestamp) = ("O", true));
        else
            logging.AddSimpleConsole(simple => (simple.SingleLine, simple.TimestampFormat) = (true, "HH:mm:ss "));
    }

    [LoggerMessage(1, LogLevel.Error, "{Work} failed unexpectedly")]
    public static partial void Crashed(this ILogger log, string work, Exception error);

    [LoggerMessage(2, LogLevel.Warning, "{Work} failed: {Code}: {Reason}")]
    public static partial void Failed(this ILogger log, string work, string code, string reason);

    [LoggerMessage(3, LogLevel.Information, "Took over the job {Job}")]
    public static partial void TookOver(this ILogger log, string job);
}
