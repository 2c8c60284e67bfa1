using System.Text.Json.Nodes;
using Quoin.Compose;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Content.Queries;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;
using Quoin.Schema.Text;
using Quoin.Schema.Values;

namespace Quoin.Application.Composing;

/// <summary>Where compose meets content: what the LLM is told of the store, and how its result is stored.</summary>
internal sealed class EntryComposer(EntryStore entries, Caller caller, ComposeOrder order)
{
    /// <summary>For a caller who may not read unpublished entries: the version of the entry that they were given.</summary>
    public JsonObject? Given { get; init; }

    /// <summary>What a form that is only half filled in is likely to break.</summary>
    private static readonly string[] UnfinishedCodes =
    [
        "required",
        "too_short",
        "too_long",
        "too_few_items",
        "pattern_mismatch",
        Check.Code,
    ];

    /// <param name="model">From the schema in force, or from the project's files.</param>
    /// <param name="basis">The entry as an earlier run of the job saw it.</param>
    public Task<ComposeRequest> PrepareAsync(Model model, JsonObject? basis = null) => entries.ReadAsync(caller, async reader =>
        {
            if (order is { Entry: null, Saves: true } && reader.Schema.Find(model.Name) is { Model.IsSingleton: true } singleton)
                await RefuseSecondAsync(reader, singleton);

            var current = basis ?? Given?.DeepClone().AsObject() ?? await StoredAsync(reader, model);
            if (basis is null && order.Value is { } unsaved)
                current = WithUnsaved(current ?? [], unsaved, model);

            return new ComposeRequest(model, order.Prompt)
            {
                Current = current,
                Fields = order.Fields,
                References = await new ReferenceCandidates(reader).ForAsync(model, order.Prompt, current),
                Check =
                    reader.Schema.Schema.Find(model.Name)?.IsStored == true
                        ? (value, written) => TakenValuesAsync(model, value, written)
                        : null,
            };
        });

    /// <summary>
    /// Stores a new draft, or only the fields that the LLM changed. A published entry gets them as unpublished changes,
    /// and a field that a person has edited meanwhile is never overwritten. An entry that is no longer the caller's stays as it is,
    /// and their revision of it becomes a new draft.
    /// </summary>
    public async Task<Entry> SaveAsync(EntryWriter writer, ComposeRequest request, JsonObject value)
    {
        var (model, options) = (request.Model.Name, new WriteOptions(IsDraft: true));
        var locked = order.Entry is null ? null : await writer.LockForEditAsync(model, order.Entry, isDraft: true);
        if (locked is null && order.Entry is not null && Given is null)
            throw Entry.NotFound(model, order.Entry);
        if (locked is null || request.Current is not { } basis)
            return await writer.CreateAsync(
                model,
                new EntryBody(value, BodyOrigin.Read),
                options with
                {
                    IsCopy = order.Entry is not null,
                }
            );

        var latest = locked.ToJson();
        var changed = request
            .Model.Fields.Select(field => field.Name)
            .Where(name => !JsonNode.DeepEquals(value[name], basis[name]))
            .ToList();
        var sources = request
            .Model.Fields.Where(field => changed.Contains(field.Name))
            .Select(field => field.Pipe?.Source)
            .OfType<string>();
        if (changed.Union(sources).Where(name => !JsonNode.DeepEquals(latest[name], basis[name])).ToList() is [_, ..] edited)
        {
            throw new QuoinException(
                Failure.Stale,
                "edited_meanwhile",
                $"Someone changed {Wording.List(edited, "and")} of this {model} while the LLM was writing, and their edit was kept. Ask again to revise it."
            );
        }
        var unset = new CheckedValue(request.Model, value).ForbiddenZeros().ConvertAll(field => field.Name);
        var changes = new JsonObject(
            changed.Select(name => KeyValuePair.Create(name, unset.Contains(name) ? null : value[name]?.DeepClone()))
        );
        return await writer.UpdateAsync(model, locked.Id, EntryBody.Sent(changes), options);
    }

    /// <summary>A form may be half filled, so a value that is not valid yet is left out rather than refused.</summary>
    private static JsonObject WithUnsaved(JsonObject current, JsonObject unsaved, Model model)
    {
        foreach (var field in model.Fields.Where(field => unsaved.ContainsKey(field.Name)))
        {
            var validator = new ValueValidator(Timestamps.Now) { SkipsPipes = true, ForgivesNestedZeros = true };
            var value = unsaved[field.Name] is { } given ? validator.Value(given, field.Type, Constraints.None, ValuePath.Root) : null;
            current.Remove(field.Name);
            field.Show(current, validator.Errors.All(error => UnfinishedCodes.Contains(error.Code)) ? value : null);
        }
        return current;
    }

    /// <summary>Finding this out after the LLM has been paid would be too late.</summary>
    private static async Task RefuseSecondAsync(EntryReader reader, Collection singleton)
    {
        if (await reader.TakenValuesAsync(singleton, id: null, [], singleton.UniqueRules) is [_, ..])
            throw new QuoinException(
                Failure.Conflict,
                "singleton_exists",
                $"{singleton.Name} is a singleton and has its entry already. To revise it, give its id as the entry (--entry)."
            );
    }

    private async Task<JsonObject?> StoredAsync(EntryReader reader, Model model)
    {
        if (order.Entry is not { } id)
            return null;

        var entry = await reader.FindAsync(reader.Schema.Require(model.Name), id, isDraft: true);
        return entry?.ToJson() ?? throw Entry.NotFound(model.Name, id);
    }

    private async Task<IReadOnlyList<ValueError>> TakenValuesAsync(Model model, JsonObject value, Model written) =>
        await entries.ReadAsync(caller, async reader =>
        {
            var collection = reader.Schema.Require(model.Name);
            var id = order.Entry is not null && await reader.MayEditAsync(order.Entry) ? order.Entry : null;
            bool IsComparable(Column column) => model.Find(column.Field.Name)?.Type.Primitive == column.Field.Type.Primitive;
            bool IsWritten(Column column) => written.Find(column.Field.Name) is not null;
            var rules = collection.UniqueRules.Where(rule => rule.Columns.All(IsComparable) && rule.Columns.Any(IsWritten));
            return await reader.TakenValuesAsync(collection, id, value, rules);
        });
}
