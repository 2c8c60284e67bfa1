using System.Diagnostics;
using Quoin.Application.Composing;
using Quoin.Application.Jobs;
using Quoin.Content.Callers;

namespace Quoin.Server.Mcp;

/// <summary>A tool's call as the protocol has it, which matters to one that takes long.</summary>
/// <param name="Key">The same for the call and for the notification that cancels it.</param>
/// <param name="Report">Tells the client of progress, with a number that grows.</param>
internal sealed record ToolRequest(string Key, Func<int, string, Task> Report, CancellationToken Cancellation)
{
    /// <summary>Clients give up after a minute of silence, and a model may think for longer.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(2);

    /// <summary>A call that is given up leaves no draft behind: nobody would hear of it, and the agent will ask again.</summary>
    public async Task<Job> ComposeAsync(ComposeJobs jobs, Caller caller, string model, ComposeOrder order)
    {
        var job = await jobs.StartAsync(caller, model, order with { RequestKey = Key });
        try
        {
            var (reports, silence) = (0, Stopwatch.StartNew());
            await foreach (var _ in jobs.FollowAsync(caller, job, 0, Cancellation))
            {
                if (reports > 0 && silence.Elapsed < LongestSilence)
                    continue;
                await Report(++reports, $"Writing a {model}.");
                silence.Restart();
            }
        }
        catch (Exception) when (Cancellation.IsCancellationRequested)
        {
            await jobs.CancelUnlessEndedAsync(caller with { Turn = null }, job.Id);
            throw;
        }
        return await jobs.ReadAsync(caller, job.Id);
    }
}
