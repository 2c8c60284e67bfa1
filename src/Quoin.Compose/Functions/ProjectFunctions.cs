using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Quoin.Compose.Pipes;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Values;

namespace Quoin.Compose.Functions;

/// <summary>
/// Runs a project's <c>functions/</c> in long-lived Node processes. Each takes one call at a time, so a call that spins
/// or crashes can be ended without touching another.
/// </summary>
/// <param name="environment">Variables for the functions, beside those of this process.</param>
/// <param name="log">Gets what the functions print.</param>
internal sealed class ProjectFunctions(string projectFolder, IReadOnlyDictionary<string, string> environment, Action<string> log)
    : IDisposable
{
    public const string Folder = "functions";

    public static readonly IReadOnlyList<string> Extensions = [".ts", ".js", ".mjs"];

    /// <summary>How long a function has to heed its abort signal.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(500);

    private readonly ConcurrentStack<NodeWorker> idle = [];
    private readonly ConcurrentDictionary<NodeWorker, bool> all = [];
    private readonly Lazy<string> scripts = new(UnpackScripts);
    private long generation;

    public FunctionBody? Find(Function function) =>
        Extensions.Select(extension => Path.Combine(projectFolder, Folder, function.Name + extension)).FirstOrDefault(File.Exists)
            is { } file
            ? (value, context) => CallAsync(function, file, value, context)
            : null;

    /// <summary>A renderer's TypeScript and JSX as plain JavaScript, or why it is not valid.</summary>
    public async Task<(string? Code, string? Error)> TranspileAsync(string name, string source, CancellationToken cancellation)
    {
        var context = new FunctionContext((_, _, _) => throw new InvalidOperationException("Transpiling stores no asset."), cancellation);
        var reply = await ExchangeAsync(
            new JsonObject
            {
                ["kind"] = "transpile",
                ["file"] = name,
                ["source"] = source,
            },
            context,
            what => new IOException($"Transpiling {name} {what}")
        );
        return (reply["value"].AsText(), reply["error"].AsText());
    }

    /// <summary>Later calls see the files as they are now.</summary>
    public void Reload() => Interlocked.Increment(ref generation);

    public void Dispose()
    {
        foreach (var worker in all.Keys)
            Retire(worker);
        if (scripts.IsValueCreated && Directory.Exists(scripts.Value))
            Directory.Delete(scripts.Value, recursive: true);
    }

    private async Task<JsonNode?> CallAsync(Function function, string file, JsonNode value, FunctionContext context)
    {
        var dates = ValueWalker
            .Parts(value, function.Parameters[0].Type, null, ValuePath.Root)
            .Where(part => part.Type is ScalarType { Kind.Spellings.TypeScript: "Date" });
        var call = new JsonObject
        {
            ["kind"] = "call",
            ["file"] = file,
            ["dates"] = new JsonArray([.. dates.Select(part => KeysTo(part.Value, value))]),
            ["value"] = value.DeepClone(),
        };
        var reply = await ExchangeAsync(call, context, what => FunctionSet.Failed(function, what));
        return reply["error"].AsText() is { } stack ? throw FunctionSet.Failed(function, $"threw {stack}") : reply["value"]?.DeepClone();
    }

    private async Task<JsonObject> ExchangeAsync(JsonObject request, FunctionContext context, Func<string, Exception> failure)
    {
        var worker = Rent();
        var conversation = ConverseAsync(worker, request, context);
        var isReusable = false;
        try
        {
            var reply = await conversation.WaitAsync(context.Cancellation) ?? throw failure(await worker.DescribeExitAsync());
            isReusable = reply["isFatal"].AsBoolean() != true;
            return reply;
        }
        catch (OperationCanceledException)
        {
            await Task.WhenAny(Task.WhenAll(worker.SendAsync(new JsonObject { ["kind"] = "abort" }), conversation), Task.Delay(Grace));
            throw;
        }
        finally
        {
            if (isReusable)
                idle.Push(worker);
            else
                Retire(worker);
        }
    }

    private static async Task<JsonObject?> ConverseAsync(NodeWorker worker, JsonObject request, FunctionContext context)
    {
        await worker.SendAsync(request);
        var message = await worker.ReceiveAsync();
        while (message?["kind"].AsText() == "asset")
        {
            var url = await context.StoreAssetAsync(
                Convert.FromBase64String(message["base64"].AsText() ?? ""),
                message["extension"].AsText() ?? ""
            );
            await worker.SendAsync(new JsonObject { ["kind"] = "stored", ["url"] = url });
            message = await worker.ReceiveAsync();
        }
        return message;
    }

    private NodeWorker Rent()
    {
        while (idle.TryPop(out var worker))
        {
            if (worker.IsAlive && worker.Generation == Interlocked.Read(ref generation))
                return worker;
            Retire(worker);
        }

        var fresh = new NodeWorker(Path.Combine(scripts.Value, "worker.mjs"), projectFolder, environment, log)
        {
            Generation = Interlocked.Read(ref generation),
        };
        all[fresh] = true;
        return fresh;
    }

    private void Retire(NodeWorker worker)
    {
        if (all.TryRemove(worker, out _))
            worker.Dispose();
    }

    private static JsonArray KeysTo(JsonNode node, JsonNode root)
    {
        var keys = new JsonArray();
        for (; node != root && node.Parent is { } parent; node = parent)
            keys.Insert(0, parent is JsonArray ? (JsonNode)node.GetElementIndex() : node.GetPropertyName());
        return keys;
    }

    /// <summary>Into a new folder that only this user can read, so that nobody else can choose the code that runs.</summary>
    private static string UnpackScripts()
    {
        var folder = Directory.CreateTempSubdirectory("quoin-worker-").FullName;
        var assembly = typeof(ProjectFunctions).Assembly;
        foreach (var name in assembly.GetManifestResourceNames().Where(name => name.EndsWith(".mjs", StringComparison.Ordinal)))
        {
            using var file = File.Create(Path.Combine(folder, name));
            assembly.GetManifestResourceStream(name)?.CopyTo(file);
        }
        return folder;
    }
}
