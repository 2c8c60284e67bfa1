namespace Quoin.Content.Engines.Sqlite;

/// <summary>
/// SQLite works on the calling thread, so as many long scans as there are cores would hold up every other request until the pool
/// noticed. Each one has the pool add a thread for as long as it runs. A high minimum would instead slow the usual, short statements.
/// </summary>
internal static class SpareThreads
{
    private static readonly Lock Gate = new();

    public static void Add() => Change(1);

    public static void Remove() => Change(-1);

    private static void Change(int count)
    {
        lock (Gate)
        {
            ThreadPool.GetMinThreads(out var workers, out var completions);
            ThreadPool.SetMinThreads(workers + count, completions);
        }
    }
}
