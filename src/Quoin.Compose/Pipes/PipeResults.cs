using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Values;

namespace Quoin.Compose.Pipes;

/// <summary>What functions have returned, by function and input. A job stores it, so that a retry pays only for what failed.</summary>
internal sealed class PipeResults
{
    private readonly ConcurrentDictionary<string, string> results = [];

    /// <summary>The keys whose results were taken from a stored value, where a person may have edited them.</summary>
    private readonly List<string> learned = [];

    public int Count => results.Count;

    public static string KeyOf(Function function, JsonNode input) => $"{function.Name}({JsonText.Write(input)})";

    public static IEnumerable<JsonNode> InputsOf(Pipe pipe, JsonNode input) =>
        pipe.MapsOverItems && input is JsonArray items ? items.OfType<JsonNode>() : [input];

    public static PipeResults FromJson(JsonObject? json)
    {
        var known = new PipeResults();
        foreach (var (key, value) in json ?? [])
            known.Add(key, value);
        return known;
    }

    public JsonObject ToJson() => new(results.Select(pair => KeyValuePair.Create(pair.Key, JsonText.Read(pair.Value))));

    public void Add(string key, JsonNode? result) => results[key] = JsonText.Write(result);

    public JsonNode? Find(string key) => results.TryGetValue(key, out var json) ? JsonText.Read(json) : null;

    /// <summary>The site's whole output, if all of it is known and fits its field.</summary>
    public JsonNode? Find(PipeSite site)
    {
        var items = site.Input is { } input
            ? InputsOf(site.Pipe, input).Select(item => Find(KeyOf(site.Pipe.Function, item))).ToArray()
            : [null];
        if (items.Contains(null))
            return null;

        var validator = new ValueValidator(Timestamps.Now);
        var output = validator.Field(site.Pipe.MapsOverItems ? new JsonArray(items) : items[0], site.Field, ValuePath.Root);
        return validator.Errors.Count == 0 ? output : null;
    }

    public void Forget(Pipe pipe, JsonNode input)
    {
        foreach (var item in InputsOf(pipe, input))
            results.TryRemove(KeyOf(pipe.Function, item), out _);
    }

    /// <summary>Takes the outputs of a stored value as results, so that a source that did not change is not run again.</summary>
    public void Learn(JsonObject value, Model model)
    {
        // What an earlier state of the entry held says nothing about this one.
        learned.ForEach(key => results.TryRemove(key, out _));
        learned.Clear();
        foreach (var site in PipeSite.In(value, model))
        {
            // One that ran once may be of an earlier input, and whoever unsets it wants a new one.
            if (site is not { Input: { } input, Output: { } output } || (site.Pipe.RunsOnce && site.Owner == value))
                continue;
            var outputs = site.Pipe.MapsOverItems && output is JsonArray items ? [.. items] : new List<JsonNode?> { output };
            var keys = InputsOf(site.Pipe, input).Select(item => KeyOf(site.Pipe.Function, item)).ToList();
            if (keys.Count != outputs.Count)
                continue;
            keys.Zip(outputs).ToList().ForEach(pair => Add(pair.First, pair.Second));
            learned.AddRange(keys);
        }
    }
}
