using System.Text.Json.Nodes;
using Quoin.Compose.Streaming;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Values;

namespace Quoin.Compose.Pipes;

/// <summary>Runs the pipes of one job or one write. Each input is paid for once, however often it turns up.</summary>
internal sealed class PipeRunner(FunctionSet functions, PipeResults results, LiveValue live, CancellationToken cancellation)
{
    private readonly Dictionary<string, Task<JsonNode?>> calls = [];
    private readonly Dictionary<string, (string Call, string State)> announced = [];

    /// <summary>The functions that a value of this model could need.</summary>
    public static IEnumerable<Function> FunctionsOf(Model model) =>
        new NestedType(model)
            .Reachable()
            .OfType<NestedType>()
            .SelectMany(type => type.Model.Fields)
            .Select(field => field.Pipe?.Function)
            .OfType<Function>()
            .Distinct();

    /// <summary>Starts the pipes of a field that has just been streamed, so that they run while the rest arrives.</summary>
    public void StartEarly(JsonObject owner, Place place, Model model, Field source)
    {
        foreach (var output in model.Fields.Where(field => field.Pipe?.Source == source.Name))
        {
            // An input that is invalid will be sent back, and one that holds pipes itself is not complete yet.
            var validator = new ValueValidator(Timestamps.Now);
            lock (live.Gate)
            {
                if (
                    validator.Field(owner[source.Name], source, ValuePath.Root) is { } input
                    && validator.Errors.Count == 0
                    && !HoldsPipes(source.Type)
                )
                    _ = FillAsync(owner, place, output, input);
            }
        }
    }

    public void ForgetAttempt()
    {
        lock (live.Gate)
            announced.Clear();
    }

    /// <summary>Shows the valid value, then gives it every pipe output that it lacks. Returns the failures.</summary>
    public async Task<List<QuoinException>> FinishAsync(JsonObject value, Model model)
    {
        Task<QuoinException?[]> filling;
        lock (live.Gate)
        {
            // Outputs that are shown already go in first, so that they do not vanish and come back.
            foreach (var site in PipeSite.In(value, model).Where(site => site.Output is null && site.Input is not null))
            {
                if (results.Find(site) is { } known)
                    site.Owner[site.Field.Name] = known;
            }
            live.Become(value);
            filling = FillAllAsync(value, new NestedType(model), Place.Root);
        }
        return [.. (await filling).OfType<QuoinException>().Distinct()];
    }

    public static bool HoldsPipes(FieldType type) =>
        type.Reachable().OfType<NestedType>().Any(nested => nested.Model.Fields.Any(field => field.Pipe is not null));

    /// <summary>Call with the gate held.</summary>
    private async Task<QuoinException?[]> FillAllAsync(JsonNode? value, FieldType declared, Place place)
    {
        List<Task<QuoinException?[]>> parts = (value, value is null ? null : UnionChoice.OfStored(value, declared)) switch
        {
            (JsonArray items, ListType list) => [.. items.Select((item, i) => FillAllAsync(item, list.Item, place.Item(items, i)))],
            (JsonObject owner, NestedType nested) =>
            [
                .. nested
                    .Model.Fields.Where(field => field.Pipe is null)
                    .Select(field => FillFieldAsync(owner, place, nested.Model, field)),
            ],
            _ => [],
        };
        return [.. (await Task.WhenAll(parts)).SelectMany(failures => failures)];
    }

    private async Task<QuoinException?[]> FillFieldAsync(JsonObject owner, Place place, Model model, Field source)
    {
        var inner = await FillAllAsync(owner[source.Name], source.Type, place.Property(owner, source.Name));
        if (inner.Any(failure => failure is not null))
            return inner;

        var fills = new List<Task<QuoinException?>>();
        lock (live.Gate)
        {
            var sites = model.Fields.Where(field => field.Pipe?.Source == source.Name).Select(field => new PipeSite(owner, model, field));
            foreach (var site in sites)
            {
                if (site is { Input: { } input, Output: null })
                    fills.Add(FillAsync(owner, place, site.Field, input));
                else if (announced.GetValueOrDefault(place.Property(owner, site.Field.Name).Pointer) is { State: "running" } early)
                    Announce(place.Property(owner, site.Field.Name).Pointer, early.Call, "done");
            }
        }
        return await Task.WhenAll(fills);
    }

    /// <summary>Call with the gate held.</summary>
    private async Task<QuoinException?> FillAsync(JsonObject owner, Place place, Field output, JsonNode input)
    {
        var pipe = output.Pipe ?? throw new InvalidOperationException($"{output.Name} is not a pipe's output.");
        var (target, call) = (place.Property(owner, output.Name), PipeResults.KeyOf(pipe.Function, input));
        Announce(target.Pointer, call, "running");
        var pending = PipeResults.InputsOf(pipe, input).Select(item => CallOnce(pipe.Function, item)).ToList();
        try
        {
            var values = await Task.WhenAll(pending);
            lock (live.Gate)
            {
                var validator = new ValueValidator(Timestamps.Now);
                var result = validator.Field(
                    pipe.MapsOverItems ? new JsonArray([.. values.Select(item => item?.DeepClone())]) : values[0],
                    output,
                    ValuePath.Root
                );
                if (validator.Errors.Count > 0)
                {
                    results.Forget(pipe, input);
                    throw FunctionSet.Failed(
                        pipe.Function,
                        $"returned a value that does not fit. {ValueError.Summarize(validator.Errors)}"
                    );
                }
                if (live.Shows(owner))
                {
                    if (result is not null)
                        live.Set(target, result);
                    Announce(target.Pointer, call, "done");
                }
            }
            return null;
        }
        catch (QuoinException failure)
        {
            lock (live.Gate)
            {
                if (live.Shows(owner))
                    Announce(target.Pointer, call, "failed");
            }
            return failure;
        }
    }

    private Task<JsonNode?> CallOnce(Function function, JsonNode input)
    {
        var key = PipeResults.KeyOf(function, input);
        if (results.Find(key) is { } known)
            return Task.FromResult<JsonNode?>(known);
        if (calls.TryGetValue(key, out var running))
            return running;

        var copy = input.DeepClone();
        return calls[key] = Task.Run(
            async () =>
            {
                var result = await functions.CallAsync(function, copy, cancellation);
                results.Add(key, result);
                return result;
            },
            cancellation
        );
    }

    private void Announce(string pointer, string call, string state)
    {
        // A pipe that failed early is looked at again at the end, and need not be announced twice.
        var last = announced.GetValueOrDefault(pointer);
        if (last.Call == call && (last.State == state || last.State == "failed"))
            return;
        announced[pointer] = (call, state);
        live.Emit(ComposeEvent.Pipe(pointer, state));
    }
}
