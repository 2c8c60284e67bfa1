using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Quoin.Tests.Support;

internal sealed record Outcome(int ExitCode, string Out, string Error)
{
    public JsonNode Json => JsonNode.Parse(Out)!;

    public Outcome Succeeded() => Exited(0);

    public Outcome Exited(int code)
    {
        Assert.True(ExitCode == code, $"Exited with {ExitCode}, not {code}.\n{Out}\n{Error}");
        return this;
    }

    /// <summary>It failed with exactly this one line and printed no result.</summary>
    public void FailedWith(string message, int code = 1) => Assert.Equal(new Outcome(code, "", $"error: {message}\n"), this);
}

/// <summary>A process that a test started. It inherits no setting of Quoin's or of a provider's, so it can reach no real service.</summary>
internal sealed partial class Child : IAsyncDisposable
{
    private readonly Process process;
    private readonly StringBuilder output = new();
    private readonly StringBuilder error = new();
    private readonly Task reading;

    public Child(string program, IEnumerable<string> arguments, string folder, IReadOnlyDictionary<string, string>? environment = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var name in start.Environment.Keys.Where(name => Inherited().IsMatch(name)).ToList())
            start.Environment.Remove(name);
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
            start.Environment[name] = value;
        process = Process.Start(start)!;
        reading = Task.WhenAll(CollectAsync(process.StandardOutput, output), CollectAsync(process.StandardError, error));
    }

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    public StreamWriter Input => process.StandardInput;

    public string Text
    {
        get
        {
            lock (process)
                return $"{output}{error}";
        }
    }

    public static async Task<Outcome> RunAsync(
        string program,
        IEnumerable<string> arguments,
        string folder,
        IReadOnlyDictionary<string, string>? environment = null,
        string input = ""
    )
    {
        await using var child = new Child(program, arguments, folder, environment);
        if (input.Length > 0)
            await child.Input.WriteAsync(input);
        child.Input.Close();
        return await child.WaitAsync();
    }

    public async Task<Outcome> WaitAsync()
    {
        await Task.WhenAll(process.WaitForExitAsync(), reading).WaitAsync(TimeSpan.FromMinutes(4));
        return new Outcome(process.ExitCode, output.ToString(), error.ToString());
    }

    public async Task<Match> WaitForAsync(string pattern)
    {
        await Eventually.TrueAsync(
            () => Regex.IsMatch(Text, pattern) || (reading.IsCompleted && HasExited),
            () => $"No /{pattern}/ in:\n{Text}"
        );
        Assert.Matches(pattern, Text);
        return Regex.Match(Text, pattern);
    }

    public Task SignalAsync(string signal) => RunAsync("sh", ["-c", $"kill -{signal} {Id}"], ".");

    /// <summary>kill -9.</summary>
    public async Task KillAsync()
    {
        process.Kill(entireProcessTree: true);
        await process.WaitForExitAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        process.Dispose();
    }

    private Task CollectAsync(StreamReader reader, StringBuilder text) =>
        Task.Factory.StartNew(
            () =>
            {
                var buffer = new char[4096];
                int count;
                while ((count = reader.Read(buffer)) > 0)
                {
                    lock (process)
                        text.Append(buffer, 0, count);
                }
            },
            TaskCreationOptions.LongRunning
        );

    [GeneratedRegex("^(QUOIN|OPENAI|ANTHROPIC|GEMINI|GOOGLE|OLLAMA|AWS|OTEL)_")]
    private static partial Regex Inherited();
}

internal static class Eventually
{
    /// <summary>Only bounds a test that has failed; nothing is measured by it.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);

    public static Task TrueAsync(Func<bool> holds, Func<string>? describe = null) => TrueAsync(() => Task.FromResult(holds()), describe);

    public static async Task TrueAsync(Func<Task<bool>> holds, Func<string>? describe = null)
    {
        for (var waited = Stopwatch.StartNew(); !await holds(); await Task.Delay(20))
        {
            if (waited.Elapsed > Patience)
                Assert.Fail(describe?.Invoke() ?? "The condition never held.");
        }
    }
}
