using Spectre.Console;
using Progress = Quoin.Content.Progress;

namespace Quoin.Cli.Output;

/// <summary>Shows long work: a bar in a terminal, and a line now and then in a log. Quick work shows nothing.</summary>
internal sealed class ProgressDisplay
{
    private static readonly TimeSpan Quick = TimeSpan.FromMilliseconds(400);
    private static readonly TimeSpan BetweenFrames = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan BetweenLines = TimeSpan.FromSeconds(2);

    private readonly Lock gate = new();
    private Progress? latest;

    private Progress? Latest
    {
        get
        {
            lock (gate)
                return latest;
        }
    }

    public static async Task<T> ShowAsync<T>(Func<Action<Progress>, Task<T>> work)
    {
        var display = new ProgressDisplay();
        // SQLite works on the calling thread, which has to stay free to draw.
        var running = Task.Run(() => work(display.Report));
        if (await IsRunningAsync(running, Quick))
            await (Terminal.IsAnimated ? display.DrawAsync(running) : display.LogAsync(running));
        return await running;
    }

    private static async Task<bool> IsRunningAsync(Task work, TimeSpan wait) => await Task.WhenAny(work, Task.Delay(wait)) != work;

    private static string Describe(Progress progress) =>
        progress.Total == 0 && progress.Done > 0 ? $"{progress.Step} ({progress.Done:N0})" : progress.Step;

    private void Report(Progress progress)
    {
        lock (gate)
            latest = progress;
    }

    private async Task LogAsync(Task work)
    {
        Progress? logged = null;
        while (await IsRunningAsync(work, BetweenLines))
        {
            if (Latest is { } now && now != logged)
                Terminal.Note(now.Total > 0 ? $"{now.Step}: {100 * now.Done / now.Total}%" : Describe(now));
            logged = Latest;
        }
    }

    private Task DrawAsync(Task work)
    {
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(Console.Error),
                Ansi = AnsiSupport.Yes,
                Interactive = InteractionSupport.Yes,
                ColorSystem = Terminal.ColoursNotes ? ColorSystemSupport.Detect : ColorSystemSupport.NoColors,
            }
        );
        return console
            .Progress()
            .AutoClear(true)
            .Columns(new SpinnerColumn(), new TaskDescriptionColumn(), new ProgressBarColumn(), new ElapsedTimeColumn())
            .StartAsync(async bars =>
            {
                var bar = bars.AddTask("Working", maxValue: 1);
                do
                {
                    var now = Latest ?? new Progress("Working");
                    (bar.Description, bar.IsIndeterminate) = (Markup.Escape(Describe(now)), now.Total == 0);
                    // A bar that is full counts as finished, and another step may follow.
                    bar.Value = now.Total == 0 ? 0 : Math.Min(0.999, (double)now.Done / now.Total);
                } while (await IsRunningAsync(work, BetweenFrames));
            });
    }
}
