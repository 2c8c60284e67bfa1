namespace Quoin.Content.Engines.Sqlite;

/// <summary>Sends the log to the disk during a long transaction, so that its commit has little left to wait for.</summary>
internal static class LogFlusher
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);

    /// <summary>A failed flush fails the work, since the system may not report it a second time at the commit.</summary>
    public static async Task<T> DuringAsync<T>(string path, Func<Task<T>> work)
    {
        using var done = new ManualResetEventSlim();
        void Flush()
        {
            while (!done.Wait(Pause))
            {
                // SQLite has no lock on this file, which closing it here would release.
                using var log = File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
                RandomAccess.FlushToDisk(log);
            }
        }

        var flushing = Task.Factory.StartNew(Flush, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            return await work();
        }
        finally
        {
            done.Set();
            await flushing;
        }
    }
}
