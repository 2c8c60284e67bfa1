using System.Text.Json.Nodes;
using Quoin.Compose;
using Quoin.Content;
using Quoin.Content.Entries;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;
using Quoin.Schema.Text;
using Quoin.Schema.Values;

namespace Quoin.Server.Composing;

/// <summary>Where compose meets content: what the LLM is told of the store, and how its result is stored.</summary>
internal sealed class EntryComposer(Store store, ComposeOrder order)
{
    /// <param name="model">From the schema in force, or from the project's files.</param>
    /// <param name="basis">The entry as an earlier run of the job saw it.</param>
    public Task<ComposeRequest> PrepareAsync(Model model, JsonObject? basis = null) => store.QueryAsync(seesDrafts: true, async reader =>
        {
            var current = basis
                ?? (
                    order.Entry is null
                        ? null
                        : (
                            await reader.FindAsync(reader.Schema.Require(model.Name), order.Entry, isDraft: true)
                            ?? throw Entry.NotFound(model.Name, order.Entry)
                        ).ToJson()
                );
            if (basis is null && order.Value is { } unsaved)
                current = WithUnsaved(current ?? [], unsaved, model);

            return new ComposeRequest(model, order.Prompt)
            {
                Current = current,
                Fields = order.Fields,
                References = await new ReferenceCandidates(reader, order.SeesDrafts).ForAsync(model, order.Prompt, current),
                Check = reader.Schema.Schema.Find(model.Name)?.IsStored == true ? value => TakenValuesAsync(model, value) : null,
            };
        });

    /// <summary>
    /// Stores a new draft, or only the fields that the LLM changed. A published entry gets them as unpublished changes,
    /// and a field that a person has edited meanwhile is never overwritten.
    /// </summary>
    public async Task<Entry> SaveAsync(EntryWriter writer, ComposeRequest request, JsonObject value)
    {
        var (model, options) = (request.Model.Name, new WriteOptions(IsDraft: true));
        if (order.Entry is null || request.Current is not { } basis)
        {
            // The value is complete and shows unset fields as reads do, like a copy of an entry.
            var copy = value.DeepClone().AsObject();
            copy[SystemFields.Revision] = 1;
            return await writer.CreateAsync(model, copy, options);
        }

        var latest = (await writer.LockDraftAsync(model, order.Entry)).ToJson();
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
        return await writer.UpdateAsync(
            model,
            order.Entry,
            new JsonObject(changed.Select(name => KeyValuePair.Create(name, value[name]?.DeepClone()))),
            options
        );
    }

    /// <summary>A form may be half filled, so a value that is not valid yet is left out rather than refused.</summary>
    private static JsonObject WithUnsaved(JsonObject current, JsonObject unsaved, Model model)
    {
        foreach (var field in model.Fields.Where(field => unsaved.ContainsKey(field.Name)))
        {
            var validator = new ValueValidator(Timestamps.Now) { SkipsPipes = true, ForgivesNestedZeros = true };
            var value = unsaved[field.Name] is { } given ? validator.Value(given, field.Type, Constraints.None, ValuePath.Root) : null;
            current.Remove(field.Name);
            field.Show(
                current,
                validator.Errors.All(error =>
                    error.Code is "required" or "too_short" or "too_long" or "too_few_items" or "pattern_mismatch"
                )
                    ? value
                    : null
            );
        }
        return current;
    }

    private Task<IReadOnlyList<ValueError>> TakenValuesAsync(Model model, JsonObject value) =>
        store.ReadAsync<IReadOnlyList<ValueError>>(
            async (session, schema) =>
            {
                var collection = schema.Require(model.Name);
                var comparable = collection.Columns.Where(column =>
                    model.Find(column.Field.Name)?.Type.Primitive == column.Field.Type.Primitive
                );
                return await EntryRows.TakenValuesAsync(session, collection, order.Entry ?? "", value, comparable);
            }
        );
}
