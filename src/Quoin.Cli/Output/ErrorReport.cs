using Quoin.Schema;

namespace Quoin.Cli.Output;

internal static class ExitCode
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int WrongUsage = 2;
}

internal sealed class UsageException(string message) : Exception(message);

internal static class ErrorReport
{
    public static void Show(Exception error)
    {
        Terminal.Error(
            error switch
            {
                QuoinException or IOException or UnauthorizedAccessException => error.Message,
                OperationCanceledException => "Interrupted.",
                _ => $"Quoin failed in a way that it should not: {error.Message} ({error.GetType().Name}). Set QUOIN_DEBUG=1 to see where.",
            }
        );

        var details = (error as QuoinException)?.Errors ?? [];
        foreach (var detail in details.Where(detail => !error.Message.Contains(detail.Message, StringComparison.Ordinal)))
            Terminal.Note($"  {detail}");

        if (Environment.GetEnvironmentVariable("QUOIN_DEBUG") is { Length: > 0 })
            Terminal.Note(error.ToString());
    }
}
