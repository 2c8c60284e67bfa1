using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Nodes;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;
using Quoin.Schema.Text;
using Quoin.Schema.Values;

namespace Quoin.Compose.Pipes;

/// <summary>Stores content under a name with this extension (".png"), and returns its URL.</summary>
public delegate Task<string> AssetSaver(Stream content, string extension, CancellationToken cancellation);

/// <summary>The body of a function that a schema declares with <c>fn</c>.</summary>
public delegate Task<JsonNode?> FunctionBody(JsonNode value, FunctionContext context);

/// <summary>Finds each function's body and calls it, a few at a time, checking what it returns.</summary>
[SuppressMessage(
    "Design",
    "CA1001",
    Justification = "A semaphore whose wait handle is never asked for holds nothing, and late calls still release it."
)]
internal sealed class FunctionSet(AssetSaver saveAsset)
{
    private readonly SemaphoreSlim slots = new(Limits.ConcurrentFunctionCalls);

    public Dictionary<string, FunctionBody> Registered { get; } = [];

    /// <summary>Looks for a body among a project's files. Null where there is no project.</summary>
    public Func<Function, FunctionBody?>? FindInProject { get; init; }

    /// <summary>The body of <c>DALLE3</c>. It throws, saying what to set, where no image model is configured.</summary>
    public Func<FunctionBody>? Picture { get; init; }

    public TimeSpan Timeout { get; init; } = Limits.FunctionTime;

    /// <summary>Refuses work that could need a function with no body, before anything is paid for.</summary>
    public void Require(IEnumerable<Function> functions)
    {
        foreach (var function in functions)
            BodyOf(function);
    }

    public async Task<JsonNode?> CallAsync(Function function, JsonNode value, CancellationToken cancellation)
    {
        var body = BodyOf(function);
        await slots.WaitAsync(cancellation);
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(Timeout);
        try
        {
            var result = await body(value, new FunctionContext(saveAsset, deadline.Token)).WaitAsync(deadline.Token);
            var validator = new ValueValidator(Timestamps.Now);
            var checkedResult = validator.Value(result, function.ReturnType, Constraints.None, ValuePath.Root);
            return validator.Errors.Count == 0
                ? checkedResult
                : throw Failed(
                    function,
                    $"returned a value that is not its declared {function.ReturnType}. {ValueError.Summarize(validator.Errors)}"
                );
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested && !cancellation.IsCancellationRequested)
        {
            throw Failed(
                function,
                $"did not finish within {Wording.Count((long)Math.Ceiling(Timeout.TotalSeconds), "second")} and was stopped. QUOIN_FUNCTION_TIMEOUT sets that limit."
            );
        }
        catch (Exception error) when (error is not QuoinException && !cancellation.IsCancellationRequested)
        {
            throw Failed(function, $"failed: {error}");
        }
        finally
        {
            slots.Release();
        }
    }

    public static QuoinException Failed(Function function, string what) =>
        new(Failure.Provider, "function_failed", $"The function {function.Name} {what}")
        {
            ConcernsOneValue = true,
            PublicMessage = $"The function {function.Name} failed.",
        };

    private FunctionBody BodyOf(Function function)
    {
        if ((Registered.GetValueOrDefault(function.Name) ?? FindInProject?.Invoke(function)) is { } body)
            return body;
        if (function.Name == Function.Picture.Name && Picture is not null)
            return Picture();
        throw new QuoinException(
            Failure.Invalid,
            "function_missing",
            $"The function {function.Name} is declared but has no body. "
                + (
                    FindInProject is null
                        ? "Register one with AddFunction."
                        : $"Create functions/{function.Name}.ts (or .js or .mjs) with: export default async (value, context) => result"
                )
        );
    }
}
