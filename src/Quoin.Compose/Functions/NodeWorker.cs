using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Compose.Functions;

/// <summary>One Node process. Messages are JSON, a line each, behind a mark that tells them from whatever else is printed.</summary>
internal sealed class NodeWorker : IDisposable
{
    private const string Mark = "\u001Equoin ";
    private const int RememberedErrorLines = 20;

    private readonly Process process;
    private readonly Queue<string> lastErrors = [];
    private readonly Action<string> log;

    public NodeWorker(string script, string folder, IReadOnlyDictionary<string, string> environment, Action<string> log)
    {
        this.log = log;
        var start = new ProcessStartInfo("node", [script])
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach (var (name, value) in environment)
            start.Environment.TryAdd(name, value);

        process = new Process { StartInfo = start };
        process.ErrorDataReceived += (_, line) => Remember(line.Data);
        try
        {
            process.Start();
        }
        catch (Win32Exception error)
        {
            throw new QuoinException(
                Failure.Provider,
                "node_missing",
                "Functions and renderers need Node.js 20.6 or newer, and \"node\" is not on the PATH.",
                error
            );
        }
        process.BeginErrorReadLine();
    }

    public bool IsAlive => !process.HasExited;

    /// <summary>The state of the project's files when it started. Node never loads a module twice, so a change needs a new process.</summary>
    public long Generation { get; init; }

    public async Task SendAsync(JsonObject message)
    {
        try
        {
            await process.StandardInput.WriteAsync(JsonText.Write(message) + "\n");
            await process.StandardInput.FlushAsync();
        }
        catch (IOException)
        {
            // It has died, which the next read reports with its last words.
        }
    }

    /// <summary>Null when the process has ended.</summary>
    public async Task<JsonObject?> ReceiveAsync()
    {
        while (await process.StandardOutput.ReadLineAsync() is { } line)
        {
            var mark = line.IndexOf(Mark, StringComparison.Ordinal);
            if (mark != 0 && line.Length > 0)
                log(mark < 0 ? line : line[..mark]);
            if (mark >= 0)
                return JsonText.Parse(line[(mark + Mark.Length)..], "The function's result") as JsonObject;
        }
        return null;
    }

    public async Task<string> DescribeExitAsync()
    {
        // A process that it started may hold the pipes open.
        await Task.WhenAny(process.WaitForExitAsync(), Task.Delay(TimeSpan.FromSeconds(1)));
        lock (lastErrors)
            return $"ended its Node process{(process.HasExited ? $" with exit code {process.ExitCode}" : "")}.{string.Concat(lastErrors.Select(line => $"\n{line}"))}";
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.Dispose();
    }

    private void Remember(string? line)
    {
        if (line is null)
            return;
        log(line);
        lock (lastErrors)
        {
            lastErrors.Enqueue(line);
            if (lastErrors.Count > RememberedErrorLines)
                lastErrors.Dequeue();
        }
    }
}
