using System.Globalization;
using System.Text.Json.Nodes;
using Quoin.Tests.Support;

namespace Quoin.Tests.Pressure;

/// <summary>The executable within 512 MiB, with a second caller who reads and writes all the while and must never be refused.</summary>
internal sealed class CappedServer
{
    private const int CapMebibytes = 512;

    /// <summary>What .NET gives its heap in a container of that size: three quarters.</summary>
    private const string HeapLimit = "0x18000000";

    private static readonly string Schema = $$"""
        model Note { text: String }
        model Doc { body: String }
        model Article { body: String { searchable } }
        model Peer { body: String  peers: Peer[] }
        model Sheet { data: Json }
        model Page { blocks: Block[] }
        model Block @embedded { {{string.Join("  ", Enumerable.Range(0, 20).Select(i => $"field{i}: String"))}} }
        """;

    private readonly Child process;
    private readonly ApiClient bystander;
    private readonly Task bystanding;
    private volatile bool isOver;
    private volatile int rounds;

    private CappedServer(Child process, ApiClient admin, ApiClient bystander)
    {
        (this.process, Admin, this.bystander) = (process, admin, bystander);
        bystanding = Task.Run(ReadAndWriteAsync);
    }

    public ApiClient Admin { get; }

    /// <summary>The peak goes to the test's output, which <c>-showLiveOutput</c> prints.</summary>
    public static async Task RunAsync(Engine engine, Func<CappedServer, Task> press, FakeLlm? llm = null)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "A process's peak memory is read from /proc.");
        await using var project = await Sandbox.CreateAsync(Schema, engine);
        llm?.Serve(project);
        project.Environment["DOTNET_GCHeapHardLimit"] = HeapLimit;
        var (process, admin) = await project.ServeAsync();
        var server = new CappedServer(process, admin, admin with { Token = await project.TokenAsync("content:write") });
        try
        {
            await server.OthersGoOnAsync();
            await press(server);
            await server.OthersGoOnAsync();
        }
        finally
        {
            server.isOver = true;
            await server.bystanding.ConfigureAwait(
                ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
            );
            TestContext.Current.TestOutputHelper?.WriteLine(
                process.HasExited ? process.Text : $"Peak: {server.PeakMebibytes()} MiB\n{process.Text}"
            );
        }

        await server.bystanding;
        // Under a cap the kernel drops the pages of the program's own files, which it can read again.
        Assert.InRange(server.PeakMebibytes() - server.MebibytesOf("RssFile:"), 1, CapMebibytes);
        Assert.DoesNotContain("OutOfMemory", process.Text);
    }

    /// <summary>The second caller finishes a round that it begins from now, and the probe and an admin are answered.</summary>
    public async Task OthersGoOnAsync()
    {
        var wanted = rounds + 2;
        await Eventually.TrueAsync(() => rounds >= wanted || bystanding.IsCompleted);
        if (bystanding.IsCompleted)
            await bystanding;
        Assert.Equal(200, (await Admin.SendAsync("GET", "/readyz")).Status);
        await Admin.GetAsync("/api/tokens");
    }

    public async Task<int> CountAsync(string model) => (int)(await Admin.GetAsync($"/api/content/{model}/count"))["count"]!;

    public Task<Answer> PostAsync(string path, object body) => Admin.SendAsync("POST", path, body);

    public async Task ImportAsync(string model, IEnumerable<string> rows) =>
        (await PostAsync($"/api/content/{model}/import?format=jsonl", string.Join('\n', rows))).Expect(200);

    public async Task<JsonNode> CallToolAsync(string tool, string arguments)
    {
        var answer = await SendToolCallAsync(tool, arguments);
        Assert.Equal(200, answer.Status);
        return Json.Of(answer.Body[answer.Body.IndexOf('{')..])["result"]!;
    }

    public Task<Answer> SendToolCallAsync(string tool, string arguments) =>
        Admin.SendAsync("POST", "/mcp", Bodies.ToolCall(tool, arguments), Bodies.AcceptsMcp);

    private long PeakMebibytes() => MebibytesOf("VmHWM:");

    private long MebibytesOf(string label)
    {
        var line = File.ReadLines($"/proc/{process.Id}/status").First(line => line.StartsWith(label, StringComparison.Ordinal));
        return long.Parse(line[label.Length..^"kB".Length], CultureInfo.InvariantCulture) / 1024;
    }

    private async Task ReadAndWriteAsync()
    {
        while (!isOver)
        {
            var note = await bystander.CreateAsync("Note", $$"""{"text":"{{rounds}}"}""");
            (await bystander.GetAsync($"/api/content/Note/{note.Id()}")).Is(note);
            await bystander.ListAsync("Note", "limit=5");
            rounds++;
            await Task.Delay(100);
        }
    }
}
