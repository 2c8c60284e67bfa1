using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Quoin.Schema.Models;
using Quoin.Schema.Values;

namespace Quoin.Compose.Pipes;

/// <summary>One pipe in one object of a value.</summary>
internal readonly record struct PipeSite(JsonObject Owner, Model Model, Field Field)
{
    public Pipe Pipe => Field.Pipe ?? throw new InvalidOperationException($"{Field.Name} is not a pipe's output.");

    /// <summary>Null while the source is unset.</summary>
    public JsonNode? Input => Model.Find(Pipe.Source) is { } source ? Set(source) : null;

    public JsonNode? Output => Set(Field);

    /// <summary>Every pipe in a valid value.</summary>
    public static List<PipeSite> In(JsonObject value, Model model) =>
        [
            .. from part in ValueWalker.Parts(value, model)
            where part.Type is NestedType
            let owner = ((NestedType)part.Type).Model
            from output in owner.Fields
            where output.Pipe is not null
            select new PipeSite(part.Value.AsObject(), owner, output),
        ];

    /// <summary>A value that was read shows an unset field as "" or [], and so does a form.</summary>
    private JsonNode? Set(Field field) =>
        Owner[field.Name] is { } value
        && !(
            (value is JsonArray { Count: 0 } || value.AsText() is "")
            && (field.Pipe is not null || field is { IsRequired: false, UnsetReads: UnsetReading.Zero })
        )
            ? value
            : null;
}

/// <summary>What functions have returned, by function and input. A job stores it, so that a retry pays only for what failed.</summary>
internal sealed class PipeResults
{
    private readonly ConcurrentDictionary<string, string> results = [];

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
        foreach (var site in PipeSite.In(value, model))
        {
            if (site is not { Input: { } input, Output: { } output })
                continue;
            var outputs = site.Pipe.MapsOverItems && output is JsonArray items ? [.. items] : new List<JsonNode?> { output };
            if (InputsOf(site.Pipe, input).ToList() is var inputs && inputs.Count == outputs.Count)
                inputs.Zip(outputs).ToList().ForEach(pair => Add(KeyOf(site.Pipe.Function, pair.First), pair.Second));
        }
    }
}
