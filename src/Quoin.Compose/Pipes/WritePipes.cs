using System.Text.Json.Nodes;
using Quoin.Compose.Streaming;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Values;

namespace Quoin.Compose.Pipes;

/// <summary>Pipes on an ordinary write: one runs where its source changed and the writer gave no new output.</summary>
internal static class WritePipes
{
    /// <summary>The body with the outputs added. An invalid body comes back as it is, for the write path to refuse.</summary>
    /// <param name="current">The entry as it reads now; null for a new one.</param>
    public static async Task<JsonNode?> CompleteAsync(
        JsonNode? body,
        JsonObject? current,
        Model model,
        FunctionSet functions,
        PipeResults results,
        CancellationToken cancellation
    )
    {
        if (body is not JsonObject given || Merge(given, current, model) is not { } value)
            return body;

        var before = current is null ? [] : PipeSite.In(current, model).ConvertAll(Describe).ToHashSet();
        if (current is not null)
            results.Learn(current, model);

        var sites = PipeSite.In(value, model);
        RemoveStaleOutputs(sites, before);

        // An entry that a migration gave a new pipe keeps its unset output until the source is written.
        var skipped = sites.FindAll(site =>
            site.Owner == value && before.Contains(Describe(site)) && (!given.ContainsKey(site.Field.Name) || site.Output is not null)
        );
        var unknown = sites.Except(skipped).Where(site => site is { Input: not null, Output: null } && results.Find(site) is null);
        functions.Require(unknown.Select(site => site.Pipe.Function));

        var running = model.WithOnly(model.Fields.Where(field => !skipped.Exists(site => site.Field == field)));
        var failures = await new PipeRunner(functions, results, new LiveValue(_ => { }), cancellation).FinishAsync(value, running);
        return failures is [var first, ..] ? throw first : WithOutputs(given, value, running);
    }

    /// <summary>An output that the entry had already, beside a source that changed, was only sent back by the writer.</summary>
    private static void RemoveStaleOutputs(List<PipeSite> sites, HashSet<(Field Field, string Input, string Output)> before)
    {
        var formerOutputs = before.Select(site => (site.Field, site.Output)).ToHashSet();
        foreach (var site in sites.Where(site => site is { Output: not null, Pipe.RunsOnce: false }))
        {
            var now = Describe(site);
            if (!before.Contains(now) && formerOutputs.Contains((now.Field, now.Output)))
                site.Owner.Remove(site.Field.Name);
        }
    }

    private static JsonObject WithOutputs(JsonObject given, JsonObject value, Model model)
    {
        bool HoldsOutputs(Field field) => field.Pipe is not null || (given.ContainsKey(field.Name) && PipeRunner.HoldsPipes(field.Type));

        var completed = given.DeepClone().AsObject();
        foreach (var field in model.Fields.Where(HoldsOutputs))
            completed[field.Name] = value[field.Name]?.DeepClone();
        return completed;
    }

    private static (Field Field, string Input, string Output) Describe(PipeSite site) =>
        (site.Field, JsonText.Write(site.Input), JsonText.Write(site.Output));

    /// <summary>The value after the write, without the nested values that it does not touch.</summary>
    private static JsonObject? Merge(JsonObject given, JsonObject? current, Model model)
    {
        var validator = new ValueValidator(Timestamps.Now) { AwaitsPipes = true, ForgivesNestedZeros = true };
        var value = new JsonObject();
        foreach (var field in model.Fields)
        {
            var isSource = model.Fields.Any(output => output.Pipe?.Source == field.Name);
            if (current is null || (given.ContainsKey(field.Name) && !LongText.AreEqual(given[field.Name], current[field.Name])))
                value[field.Name] = ValueValidator.IsForbiddenZero(given[field.Name], field)
                    ? null
                    : validator.Field(given[field.Name], field, ValuePath.Root);
            else if (isSource || field.Pipe is not null || given.ContainsKey(field.Name))
                value[field.Name] = current[field.Name]?.DeepClone();
        }
        validator.Keys(given, model, ValuePath.Root, SystemFields.InAnswers);
        return validator.Errors.Count == 0 ? value : null;
    }
}
