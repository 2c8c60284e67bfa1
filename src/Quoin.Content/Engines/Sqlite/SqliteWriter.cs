using System.Collections.Concurrent;
using System.Diagnostics;
using Quoin.Schema;

namespace Quoin.Content.Engines.Sqlite;

/// <summary>
/// The one writer. Writes that wait while a commit is being flushed share the next transaction, each in a savepoint
/// of its own, so one fsync answers many and one that fails takes no other with it.
/// </summary>
internal sealed class SqliteWriter : IAsyncDisposable
{
    private const int LargestGroup = 256;

    private readonly BlockingCollection<Write> waiting = [];
    private readonly Func<SqliteSession> reopen;
    private readonly Task loop;
    private SqliteSession session;

    /// <param name="reopen">Opens the file that has taken the place of the first.</param>
    public SqliteWriter(SqliteSession session, Func<SqliteSession> reopen)
    {
        (this.session, this.reopen) = (session, reopen);
        loop = Task.Factory.StartNew(Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public async Task<T> WriteAsync<T>(Func<SqliteSession, Task<T>> work, bool isAlone)
    {
        Task<T>? result = null;
        var write = new Write(session => result = work(session), isAlone);
        waiting.Add(write);
        await write.Committed.Task;
        return await (result ?? throw new InvalidOperationException("A committed write has run."));
    }

    public async ValueTask DisposeAsync()
    {
        waiting.CompleteAdding();
        await loop;
        waiting.Dispose();
        session.Dispose();
    }

    private void Run()
    {
        Write? next = null;
        while (next is not null || waiting.TryTake(out next, Timeout.Infinite))
        {
            List<Write> group = [next];
            next = null;
            while (!group[0].IsAlone && group.Count < LargestGroup && waiting.TryTake(out next) && !next.IsAlone)
            {
                group.Add(next);
                next = null;
            }
            Commit(group);
        }
    }

    private void Commit(List<Write> group)
    {
        try
        {
            if (session.HasMoved)
                Interlocked.Exchange(ref session, reopen()).Dispose();

            session.BeginWrite(Limits.LockWait - Stopwatch.GetElapsedTime(group[0].QueuedAt));
            if (group is [var only])
                only.Work(session).GetAwaiter().GetResult();
            else
                group.ForEach(RunInSavepoint);
            session.Execute("COMMIT");
        }
        catch (Exception error)
        {
            RollBack();
            group.ForEach(write => write.Error = error);
        }

        // A refusal waits for the commit too: its reason, such as a taken value, may lie in another write of the group.
        foreach (var write in group)
        {
            if (write.Error is null)
                write.Committed.SetResult();
            else
                write.Committed.SetException(write.Error);
        }
    }

    private void RunInSavepoint(Write write)
    {
        session.Execute("SAVEPOINT write");
        try
        {
            write.Work(session).GetAwaiter().GetResult();
        }
        catch (Exception error)
        {
            if (!session.IsInTransaction)
                throw;
            session.Execute("ROLLBACK TO write");
            write.Error = error;
        }
        session.Execute("RELEASE write");
    }

    private void RollBack()
    {
        try
        {
            session.RollBack();
        }
        catch (Microsoft.Data.Sqlite.SqliteException)
        {
            // The group hears of the first error. The next BEGIN fails and tries this again.
        }
    }

    private sealed record Write(Func<SqliteSession, Task> Work, bool IsAlone)
    {
        public TaskCompletionSource Committed { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public long QueuedAt { get; } = Stopwatch.GetTimestamp();

        public Exception? Error { get; set; }
    }
}
