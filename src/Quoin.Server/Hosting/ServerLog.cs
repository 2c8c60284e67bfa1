using Microsoft.Extensions.Logging;

namespace Quoin.Server.Hosting;

internal static class ServerLog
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
}
