using System.Text.Json.Nodes;
using Quoin.Content;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Application.Writing;

/// <summary>Many writes that succeed or fail together, judged by where they end. A refusal says which of them it is about.</summary>
internal sealed class Batch(JsonNode? request)
{
    private readonly List<BatchOperation> operations = BatchOperation.ListIn(request);
    private readonly Dictionary<string, string> idsByName = [];
    private readonly List<Step> steps = [];

    /// <param name="id">Null for a new entry.</param>
    public delegate Task<PreparedWrite> Prepare(string model, string? id, JsonNode? body, WriteOptions options);

    public List<PreparedWrite> Writes => [.. steps.Select(step => step.Write).OfType<PreparedWrite>()];

    /// <summary>An entry's id is chosen up front, so that later operations can name it before anything is written.</summary>
    public async Task PrepareAsync(Prepare prepare)
    {
        foreach (var (i, operation) in operations.Index())
        {
            var source = operation.Source;
            var existing = operation.Action == BatchAction.Create ? null : IdIn(source);
            var write = operation.Action == BatchAction.Publish ? PreparedWrite.ForPublishing(operation.Model, existing ?? "") : null;
            if (operation.Action is BatchAction.Create or BatchAction.Update)
                await At(() => i, async () => write = await prepare(operation.Model, existing, Resolve(source["data"]), operation.Options));

            steps.Add(new Step(operation, existing ?? Ids.New(), write));
            if (source.Text("ref") is { } name && !idsByName.TryAdd(name, steps[^1].Id))
                throw source.Bad("ref", "not_unique", "An earlier operation has this name.");
        }
    }

    public async Task PrepareAgainAsync(Func<PreparedWrite, Task> prepare)
    {
        foreach (var (i, step) in steps.Index())
        {
            if (step.Write is { IsReady: false } write)
                await At(() => i, () => prepare(write));
        }
    }

    public async Task<List<Entry?>> ApplyAsync(EntryWriter writer)
    {
        var (deferrals, results, size) = (writer.BeginBatch(), new List<Entry?>(), 0L);
        await At(
            () => deferrals.Step,
            async () =>
            {
                foreach (var (i, step) in steps.Index())
                {
                    deferrals.Step = i;
                    var entry = await ApplyAsync(writer, step);
                    results.Add(step.Operation.Action == BatchAction.Delete ? null : entry);
                    size += results[^1]?.Size ?? 0;
                    if (size > Limits.AnswerBytes)
                        throw new QuoinException(
                            Failure.TooLarge,
                            "too_large",
                            $"The entries that a batch changes have at most {Limits.AnswerBytes >> 20} MB together."
                        );
                }
                await deferrals.SettleAsync();
            }
        );
        await RefreshAsync(writer, results, deferrals.Cleared);
        return results;
    }

    /// <summary>An entry's last result has to be what is stored, or a write from it would be stale.</summary>
    private async Task RefreshAsync(EntryWriter writer, List<Entry?> results, HashSet<string> changed)
    {
        foreach (var (i, step) in steps.Index().Reverse())
        {
            if (results[i] is not null && changed.Remove(step.Id) && !step.Operation.Options.IsIncomplete)
                results[i] = await writer.LockForEditAsync(step.Operation.Model, step.Id, step.Operation.Options.IsDraft);
        }
    }

    private static async Task<Entry> ApplyAsync(EntryWriter writer, Step step)
    {
        var (_, action, model, options) = step.Operation;
        if (step.Write is not { } write)
            return await (
                action == BatchAction.Unpublish
                    ? writer.UnpublishAsync(model, step.Id, options)
                    : writer.DeleteAsync(model, step.Id, options)
            );

        var body = await write.BodyForAsync(writer);
        return action switch
        {
            BatchAction.Create => await writer.CreateAsync(model, body, options, step.Id),
            BatchAction.Publish => await writer.PublishAsync(model, step.Id, options, body.Json),
            _ => await writer.UpdateAsync(model, step.Id, body, options with { Finishes = true }),
        };
    }

    /// <param name="index">The operation at fault, asked for after a refusal.</param>
    private static async Task At(Func<long> index, Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (QuoinException refusal) when (refusal.Failure != Failure.Unavailable)
        {
            var place = $"operations[{index()}]";
            throw new QuoinException(refusal.Failure, refusal.Code, $"Nothing was written. {place}: {refusal.Message}")
            {
                Errors = ErrorsAt(place, refusal),
            };
        }
    }

    private static List<ValueError> ErrorsAt(string place, QuoinException refusal)
    {
        var areAboutOtherEntries = refusal.Errors.All(error => error.Entry is not null);
        if (areAboutOtherEntries)
            return [new ValueError(place, refusal.Code, refusal.Message), .. refusal.Errors];

        return [.. refusal.Errors.Select(error => error with { Path = $"{place}.data{(error.Path.Length > 0 ? "." : "")}{error.Path}" })];
    }

    private string IdIn(JsonFields source) =>
        Resolve(source["id"]).AsText() ?? throw source.Bad("id", "required", "Expected an id, or {\"$ref\": NAME} of an earlier create.");

    /// <summary>A copy in which each <c>{"$ref": NAME}</c> of an earlier operation is that entry's id.</summary>
    private JsonNode? Resolve(JsonNode? value) =>
        value switch
        {
            _ when idsByName.Count == 0 => value,
            JsonObject { Count: 1 } marker when marker["$ref"].AsText() is { } name && idsByName.TryGetValue(name, out var id) => id,
            JsonObject item => new JsonObject(item.Select(pair => KeyValuePair.Create(pair.Key, Resolve(pair.Value)))),
            JsonArray items => new JsonArray([.. items.Select(Resolve)]),
            _ => value?.DeepClone(),
        };

    private sealed record Step(BatchOperation Operation, string Id, PreparedWrite? Write);
}
