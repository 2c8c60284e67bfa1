using System.Text.Json.Nodes;
using Quoin.Compose;
using Quoin.Compose.Streaming;
using Quoin.Content.Callers;
using Quoin.Content.Entries;
using Quoin.Schema;
using Quoin.Schema.Models;

namespace Quoin.Application.Composing;

/// <summary>A compose that this process runs to its end, with no job. Its model comes from the schema files, so it may need no store.</summary>
internal sealed class DirectCompose(Model model, ComposeOrder order, Caller caller)
{
    private Composition? composition;

    public bool NeedsStore => order.Saves || order.Entry is not null;

    /// <summary>Whether a store, if there is one, has something to say: entries to refer to, or values that are taken.</summary>
    public bool ConsultsStore =>
        ReferenceCandidates.TargetsOf(model).Any() || model.Fields.Any(each => each.IsUnique) || model.Indexes.Any(index => index.IsUnique);

    /// <summary>What has been paid for, also after a failure.</summary>
    public JsonObject? Unfinished => composition?.Value;

    public Usage Usage => composition?.Usage ?? default;

    /// <summary>Returns the value, or the entry where it is saved.</summary>
    /// <param name="id">For the first event.</param>
    public async Task<JsonObject> RunAsync(
        string id,
        ComposeTools tools,
        EntryStore? entries,
        Action<ComposeEvent> emit,
        CancellationToken stop
    )
    {
        if (NeedsStore)
            RefuseUnsynced(entries is null ? CompiledSchema.Empty : (await entries.SchemaAsync()).Schema);

        var composer = entries is null ? null : new EntryComposer(entries, caller, order);
        var request = composer is null ? new ComposeRequest(model, order.Prompt) : await composer.PrepareAsync(model);
        composition = tools.CompositionOf(request, emit);
        composition.CheckPossible();
        emit(ComposeEvent.Job(id));

        var value = await composition.RunAsync(stop);
        if (!order.Saves || entries is null || composer is null)
            return value;
        return (await entries.WriteAsync(caller, writer => composer.SaveAsync(writer, request, value))).ToJson();
    }

    private static IEnumerable<string> ShapeOf(Model root) =>
        new NestedType(root)
            .Reachable()
            .OfType<NestedType>()
            .SelectMany(type =>
                type.Model.Fields.Select(field =>
                    $"{type}.{field.Name} {string.Join('|', field.Type.Leaves())} {field.Type} {field.IsRequired}"
                )
            )
            .Order();

    /// <summary>Finding this out after the LLM has been paid would be too late.</summary>
    private void RefuseUnsynced(CompiledSchema stored)
    {
        if (!model.IsStored)
        {
            throw new QuoinException(
                Failure.Invalid,
                "not_storable",
                model is { Kind: ModelKind.Entry, ClashingField: { } field }
                    ? $"{model.Name} cannot be stored, because every entry has its own \"{field.Name}\". Rename that field, or leave out --save."
                    : $"{model.Name} is a nested model, so it cannot be stored by itself. Leave out --save."
            );
        }

        if (stored.Find(model.Name) is not { IsStored: true } synced || !ShapeOf(synced).SequenceEqual(ShapeOf(model)))
        {
            throw new QuoinException(
                Failure.Conflict,
                "not_synced",
                $"The database does not have {model.Name} as the schema files declare it. Run \"quoin sync\" first."
            );
        }
    }
}
