using Quoin.Schema;

namespace Quoin.Content;

/// <summary>
/// One request's turn at holding much in memory. A request often learns only halfway that it is large. If the turn is taken then, it
/// drops its work and its connection, waits, and begins again, so that nobody waits for the turn while holding anything else.
/// </summary>
/// <param name="queue">Shared by the requests that take turns.</param>
internal sealed class MemoryTurn(SemaphoreSlim queue, CancellationToken cancellation) : IDisposable
{
    private readonly Lock sync = new();
    private long weight;
    private int repeatables;
    private bool isOver;

    public bool IsHeld { get; private set; }

    /// <summary>Runs work that leaves nothing behind when it throws, a second time if it has to wait for the turn.</summary>
    public static Task<T> RepeatableAsync<T>(MemoryTurn? turn, Func<Task<T>> work) => turn?.RepeatableAsync(work) ?? work();

    /// <summary>Counts bytes that are about to be held.</summary>
    public void Weigh(long bytes)
    {
        weight += bytes;
        if (weight <= Limits.LightRequestBytes || IsHeld || repeatables == 0)
            return;
        if (!queue.Wait(0))
            throw new TakenException();
        Hold();
    }

    /// <summary>The caller must hold no connection.</summary>
    public async Task TakeAsync()
    {
        if (IsHeld)
            return;
        await queue.WaitAsync(cancellation);
        Hold();
    }

    /// <summary>Comes before any wait for a client.</summary>
    public void Release()
    {
        lock (sync)
        {
            if (IsHeld)
            {
                Garbage.CollectIfMuch();
                queue.Release();
            }
            (IsHeld, weight) = (false, 0);
        }
    }

    public void Dispose()
    {
        lock (sync)
        {
            isOver = true;
            Release();
        }
    }

    private async Task<T> RepeatableAsync<T>(Func<Task<T>> work)
    {
        repeatables++;
        try
        {
            return await work();
        }
        catch (TakenException)
        {
            await TakeAsync();
            return await work();
        }
        finally
        {
            repeatables--;
        }
    }

    /// <summary>Work can outlast a request whose caller has gone, and then nobody is left to release the turn.</summary>
    private void Hold()
    {
        lock (sync)
        {
            IsHeld = true;
            if (!isOver)
                return;
            Release();
            throw new OperationCanceledException();
        }
    }

    private sealed class TakenException : Exception;
}
