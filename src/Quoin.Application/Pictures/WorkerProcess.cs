using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using Quoin.Pictures;
using Quoin.Schema;

namespace Quoin.Application.Pictures;

/// <summary>What one picture may cost.</summary>
internal sealed record DecoderLimits(TimeSpan Time, long MemoryBytes)
{
    public static readonly DecoderLimits Usual = new(Limits.DecodeTime, Limits.DecoderMemoryBytes);
}

/// <summary>One child process that decodes pictures, one after the other. It is ended when a picture takes more than its limits.</summary>
internal sealed class WorkerProcess : IDisposable
{
    private const int LongestComplaint = 2000;

    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(25);
    private static readonly TimeSpan StartTime = TimeSpan.FromSeconds(60);

    /// <summary>It gets no other variable, so that a picture which takes it over finds no key there.</summary>
    private static readonly string[] Inherited = ["PATH", "DOTNET_ROOT", "LD_LIBRARY_PATH", "SYSTEMROOT", "TMPDIR", "TEMP"];

    private readonly Process process;
    private readonly StringBuilder complaints = new();

    private WorkerProcess(Process process)
    {
        this.process = process;
        process.ErrorDataReceived += (_, line) => complaints.Append(complaints.Length < LongestComplaint ? line.Data : null);
        process.BeginErrorReadLine();
    }

    public bool HasExited => process.HasExited;

    public long MemoryBytes
    {
        get
        {
            try
            {
                process.Refresh();
                return process.WorkingSet64;
            }
            catch (InvalidOperationException)
            {
                return 0;
            }
        }
    }

    public static async Task<WorkerProcess> StartAsync()
    {
        WorkerProcess worker;
        try
        {
            worker = new WorkerProcess(Process.Start(StartInfo()) ?? throw new Win32Exception());
        }
        catch (Win32Exception error)
        {
            throw Unavailable(error.Message);
        }

        using var patience = new CancellationTokenSource(StartTime);
        await using var ending = patience.Token.Register(worker.process.Kill);
        var first = new byte[1];
        if (await worker.process.StandardOutput.BaseStream.ReadAsync(first) == 1 && first[0] == Worker.Ready)
            return worker;

        await worker.process.WaitForExitAsync();
        throw Unavailable($"{worker.complaints}");
    }

    /// <summary>After a failure, it is of no more use.</summary>
    public async Task<(Receipt Receipt, byte[] Made)> RunAsync(Order order, Stream picture, DecoderLimits limits)
    {
        await SendAsync(order, picture, limits.Time);
        var (answer, started) = (ReadAnswerAsync(), Stopwatch.GetTimestamp());
        while (await Task.WhenAny(answer, Task.Delay(WatchInterval)) != answer)
        {
            if (Stopwatch.GetElapsedTime(started) > limits.Time)
                throw PictureProblems.TooCostly($"{limits.Time.TotalSeconds} seconds");
            if (MemoryBytes > limits.MemoryBytes)
                throw PictureProblems.TooCostly($"{limits.MemoryBytes >> 20:N0} MB of memory");
        }

        return await answer ?? throw PictureProblems.Crashed();
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }

    private static QuoinException Unavailable(string cause) =>
        new(Failure.Unavailable, "pictures_unavailable", $"The process that decodes pictures did not start: {cause}");

    /// <summary>The same program as this one, which as a .NET tool or in a container may have been started through dotnet.</summary>
    private static ProcessStartInfo StartInfo()
    {
        var (host, folder) = (Environment.ProcessPath ?? "", AppContext.BaseDirectory);
        var executable = Path.Combine(folder, OperatingSystem.IsWindows() ? "quoin.exe" : "quoin");
        var start =
            Path.GetFileNameWithoutExtension(host) == "dotnet"
                ? new ProcessStartInfo(host, [Path.Combine(folder, "quoin.dll"), Worker.Argument])
                : new ProcessStartInfo(File.Exists(executable) ? executable : host, [Worker.Argument]);
        (start.RedirectStandardInput, start.RedirectStandardOutput, start.RedirectStandardError) = (true, true, true);
        start.CreateNoWindow = true;

        bool IsInherited(string name) => Inherited.Any(kept => name.StartsWith(kept, StringComparison.OrdinalIgnoreCase));
        foreach (var name in start.Environment.Keys.Where(name => !IsInherited(name)).ToList())
            start.Environment.Remove(name);
        start.Environment["DOTNET_EnableDiagnostics"] = "0";
        // glibc would keep an arena of freed memory for each thread, and libvips would put a large picture on the disk.
        start.Environment["MALLOC_ARENA_MAX"] = "2";
        start.Environment["VIPS_DISC_THRESHOLD"] = "2g";
        return start;
    }

    private async Task SendAsync(Order order, Stream picture, TimeSpan time)
    {
        using var patience = new CancellationTokenSource(time);
        try
        {
            var input = process.StandardInput.BaseStream;
            await input.WriteAsync(order.ToBytes(), patience.Token);
            await picture.CopyToAsync(input, patience.Token);
            await input.FlushAsync(patience.Token);
        }
        catch (Exception error) when (error is IOException or OperationCanceledException)
        {
            throw new QuoinException(Failure.Unavailable, "pictures_unavailable", $"A picture did not reach its decoder: {error.Message}");
        }
    }

    /// <summary>Null where the process has ended instead.</summary>
    private async Task<(Receipt, byte[])?> ReadAnswerAsync()
    {
        try
        {
            var (output, head) = (process.StandardOutput.BaseStream, new byte[Receipt.Bytes]);
            await output.ReadExactlyAsync(head);
            var receipt = Receipt.From(head);
            if (receipt.Length is < 0 or > Limits.DecodedBytes)
                throw PictureProblems.TooCostly($"{Limits.DecodedBytes >> 20} MB as a variant");

            var made = new byte[receipt.Length];
            await output.ReadExactlyAsync(made);
            return (receipt, made);
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException)
        {
            return null;
        }
    }
}
