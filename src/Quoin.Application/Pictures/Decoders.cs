using System.Collections.Concurrent;
using Quoin.Pictures;
using Quoin.Schema;

namespace Quoin.Application.Pictures;

/// <summary>A few child processes, started when a picture needs one and ended when none has come for a while.</summary>
internal sealed class Decoders : IDisposable
{
    /// <summary>A process that a large picture has left with more is not used again.</summary>
    private const long MostKeptBytes = 160 * 1024 * 1024;

    private static readonly TimeSpan IdleTime = TimeSpan.FromMinutes(1);

    /// <summary>Two at least, so that one slow picture does not hold up all others.</summary>
    private readonly FairTurns turns = new(Math.Clamp(Environment.ProcessorCount, 2, 4));

    private readonly ConcurrentStack<WorkerProcess> idle = [];
    private readonly Timer retirement;
    private readonly DecoderLimits limits;

    public Decoders(DecoderLimits limits) => (this.limits, retirement) = (limits, new Timer(_ => EndIdle()));

    /// <summary>Returns the original's upright size, and the variant.</summary>
    /// <param name="asker">Whoever waits in one line, such as an address.</param>
    /// <param name="cancellation">Stops only the wait for a turn.</param>
    public async Task<(int Width, int Height, byte[] Made)> MakeAsync(
        Stream picture,
        Variant variant,
        string asker,
        CancellationToken cancellation
    )
    {
        if (picture.Length > Limits.DecodedBytes)
            throw PictureProblems.TooManyBytes();

        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(Limits.DecoderWait);
        try
        {
            picture.Position = 0;
            var order = new Order((int)picture.Length, Limits.DecodedPixels, variant);
            var (receipt, made) = await turns.RunAsync(asker, () => RunAsync(order, picture), patience.Token);
            return receipt.Outcome == Outcome.Made ? (receipt.Width, receipt.Height, made) : throw PictureProblems.Of(receipt);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new QuoinException(
                Failure.RateLimited,
                "pictures_busy",
                "Too many pictures are waiting to be resized. Try again shortly."
            );
        }
    }

    public void Dispose()
    {
        retirement.Dispose();
        turns.Dispose();
        EndIdle();
    }

    private async Task<(Receipt, byte[])> RunAsync(Order order, Stream picture)
    {
        var (worker, isKept) = (TakeIdle() ?? await WorkerProcess.StartAsync(), false);
        try
        {
            var answer = await worker.RunAsync(order, picture, limits);
            isKept = worker.MemoryBytes < MostKeptBytes && retirement.Change(IdleTime, Timeout.InfiniteTimeSpan);
            return answer;
        }
        finally
        {
            if (isKept)
                idle.Push(worker);
            else
                worker.Dispose();
        }
    }

    private WorkerProcess? TakeIdle()
    {
        while (idle.TryPop(out var worker))
        {
            if (!worker.HasExited)
                return worker;
            worker.Dispose();
        }

        return null;
    }

    private void EndIdle()
    {
        while (idle.TryPop(out var worker))
            worker.Dispose();
    }
}
