using System.Text.Json.Nodes;
using Quoin.Compose.Streaming;
using Quoin.Schema.Models;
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

        var before = current is null ? [] : PipeSite.In(current, model).ConvertAll(Describe);
        if (current is not null)
            results.Learn(current, model);

        var (unchanged, outputs) = (before.ToHashSet(), before.Select(site => (site.Field, site.Output)).ToHashSet());
        var sites = PipeSite.In(value, model);
        foreach (
            var site in sites.Where(site =>
                site.Output is not null
                && Describe(site) is var now
                && !unchanged.Contains(now)
                && outputs.Contains((now.Field, now.Output))
            )
        )
            site.Owner.Remove(site.Field.Name);

        // An entry that a migration gave a new pipe keeps its unset output until the source is written.
        var skipped = sites.FindAll(site =>
            site.Owner == value
            && current is not null
            && unchanged.Contains(Describe(site))
            && (!given.ContainsKey(site.Field.Name) || site.Output is not null)
        );
        var running = Composition.Only(model, model.Fields.Where(field => !skipped.Exists(site => site.Field == field)));
        functions.Require(
            sites
                .Except(skipped)
                .Where(site => site is { Input: not null, Output: null } && results.Find(site) is null)
                .Select(site => site.Pipe.Function)
        );
        if (
            await new PipeRunner(functions, results, new LiveValue(_ => { }), cancellation).FinishAsync(value, running) is [var failure, ..]
        )
            throw failure;

        var completed = given.DeepClone().AsObject();
        foreach (
            var field in running.Fields.Where(field =>
                field.Pipe is not null || (given.ContainsKey(field.Name) && PipeRunner.HoldsPipes(field.Type))
            )
        )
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
            if (current is null || (given.ContainsKey(field.Name) && !JsonNode.DeepEquals(given[field.Name], current[field.Name])))
                value[field.Name] = ValueValidator.IsForbiddenZero(given[field.Name], field)
                    ? null
                    : validator.Field(given[field.Name], field, ValuePath.Root);
            else if (isSource || field.Pipe is not null || given.ContainsKey(field.Name))
                value[field.Name] = current[field.Name]?.DeepClone();
        }
        validator.Keys(given, model, ValuePath.Root, SystemFields.All);
        return validator.Errors.Count == 0 ? value : null;
    }
}
