namespace Quoin.Application.Hosting;

/// <summary>
/// When a node next looks for work that no request told it of. The longer it has been idle, the longer it waits, and all of its
/// loops wake together, so that a hosted database can sleep in between.
/// </summary>
/// <param name="longest">Zero for a node that never slows down.</param>
internal sealed class Pace(TimeSpan longest)
{
    public static readonly TimeSpan UsualLongest = TimeSpan.FromHours(1);

    private static readonly TimeSpan Alert = TimeSpan.FromSeconds(10);

    private long lastUse = Environment.TickCount64;
    private TaskCompletionSource? sleep;

    private TimeSpan Idle => TimeSpan.FromMilliseconds(Environment.TickCount64 - Volatile.Read(ref lastUse));

    /// <summary>Looks come at 20 s of idleness, at 40 s, 80 s and so on, until they are the longest pause apart.</summary>
    public static TimeSpan UntilNextLook(TimeSpan idle, TimeSpan longest)
    {
        var look = Alert;
        while (look <= idle && look < longest)
            look *= 2;
        return look > idle ? Min(look - idle, longest) : TimeSpan.FromTicks(longest.Ticks - ((idle - look).Ticks % longest.Ticks));
    }

    /// <summary>The database is in use anyway, and there may be new work.</summary>
    public void Wake()
    {
        Volatile.Write(ref lastUse, Environment.TickCount64);
        if (Volatile.Read(ref sleep) is not null)
            Interlocked.Exchange(ref sleep, null)?.SetResult();
    }

    /// <param name="shortest">The pause while the node is in use.</param>
    /// <param name="nextDue">How long until work that is known already falls due; null for none.</param>
    public async Task PauseAsync(TimeSpan shortest, Func<Task<TimeSpan?>> nextDue, CancellationToken stopping)
    {
        var pause = Task.Delay(shortest, stopping);
        if (longest > shortest && Idle >= Alert)
        {
            var mine = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            var woken = (Interlocked.CompareExchange(ref sleep, mine, null) ?? mine).Task;
            var wait = Min(await nextDue() ?? longest, UntilNextLook(Idle, longest));
            if (wait > shortest && Idle >= Alert)
                pause = woken.WaitAsync(wait, stopping);
        }
        await pause.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private static TimeSpan Min(TimeSpan first, TimeSpan second) => first < second ? first : second;
}
