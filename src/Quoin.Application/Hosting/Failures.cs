using Quoin.Schema;

namespace Quoin.Application.Hosting;

/// <summary>What a caller is told when something fails.</summary>
internal static class Failures
{
    public const string InternalCode = "internal_error";
    public const string InternalDetail = "Quoin failed in a way that it should not. The server's log has the cause.";

    /// <summary>Null for a fault of Quoin's own.</summary>
    public static QuoinException? Explain(Exception error) =>
        error switch
        {
            QuoinException known => known,
            IOException or UnauthorizedAccessException => new QuoinException(
                Failure.Unavailable,
                "storage_unavailable",
                $"A file could not be read or written: {error.Message}"
            ),
            _ => null,
        };

    /// <summary>Where the database is, and why it is down, is for the log.</summary>
    public static string DetailOf(QuoinException error) =>
        error switch
        {
            { Failure: not Failure.Unavailable } => error.Message,
            { Code: "database_locked" } => "The database is locked by another process. Nothing was changed; try again shortly.",
            { Code: "disk_full" } => "The database's disk is full. Nothing was changed.",
            _ => "The server cannot reach its storage. Try again shortly; its log has the cause.",
        };
}
