using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Quoin.Compose.Pipes;
using Quoin.Content;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Content.Queries;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Values;

namespace Quoin.Application.Writing;

/// <summary>
/// A create or an update, with the slow work done before its transaction: its pipes run and its fields checked. What a merge gives
/// and which pipes run depend on the entry as it is, so the transaction looks again, and asks for another round if it would need a function.
/// </summary>
/// <param name="id">Null for a new entry.</param>
internal sealed class PreparedWrite(string model, string? id, JsonNode? body, WriteOptions options)
{
    private static readonly ConditionalWeakTable<Model, object> Piped = [];

    /// <summary>Inside a transaction, only results that are known already will do.</summary>
    private static readonly FunctionSet NoCalls = new((_, _, _) => throw new UnreachableException())
    {
        FindInProject = function => (_, _) => throw FunctionSet.Failed(function, "has not run yet."),
    };

    private EntryBody? prepared;
    private StoredSchema? schema;
    private Entry? basis;
    private bool isRehearsed;

    /// <summary>Stands for the body, on an entry that has incomplete saves.</summary>
    private JsonNode? resolved;

    /// <summary>It has no values of its own, and only runs the pipes that incomplete saves have left, for publishing.</summary>
    private bool OnlyRunsPipes { get; init; }

    public static PreparedWrite ForPublishing(string model, string id) =>
        new(model, id, new JsonObject(), new WriteOptions(IsDraft: true)) { OnlyRunsPipes = true, prepared = EntryBody.Sent(null) };

    public bool IsReady => prepared is not null;

    private PipeResults Results => field ??= new();

    public async Task ReadBasisAsync(EntryReader reader)
    {
        schema = reader.Schema;
        var collection = schema.Require(model);
        basis = id is not null && NeedsBasis(collection) ? await reader.FindAsync(collection, id, options.IsDraft) : null;
    }

    public async Task PrepareAsync(FunctionSet functions, ValueBudget budget, MemoryTurn? turn, CancellationToken cancellation)
    {
        var collection = schema?.Require(model) ?? throw new InvalidOperationException("The basis is read first.");
        var completed = await WithOutputsAsync(collection, functions, cancellation);
        var spentBefore = budget.Size;
        prepared = await MemoryTurn.RepeatableAsync(turn, () =>
        {
            budget.Size = spentBefore;
            return Task.FromResult(
                EntryBody.Sent(completed, options.IsIncomplete).CheckAhead(collection, isUpdate: id is not null, budget)
            );
        });

        // A batch may name more large entries than memory holds, so only the number is kept.
        basis = basis is null ? null : basis with { Values = [] };
    }

    /// <summary>The body to write now. Where it leaves this not ready, the transaction is only a rehearsal, and must not be committed.</summary>
    public async Task<EntryBody> BodyForAsync(EntryWriter writer)
    {
        var collection = writer.Schema.Require(model);

        var existing = NeedsBasis(collection) ? id : null;
        var current = existing is null ? null : await writer.LockForEditAsync(model, existing, options.IsDraft);
        var autosaved = existing is null ? null : await writer.FindAutosavedAsync(model, existing);
        if (OnlyRunsPipes && autosaved is null)
            return prepared = EntryBody.Sent(null);
        if (prepared is not null && autosaved is null && writer.Schema.Stamp == schema?.Stamp && IsBasis(current))
            return prepared;

        (schema, basis, isRehearsed, resolved) = (writer.Schema, current, true, null);
        if (autosaved is not null && autosaved.IsReachedBy(options))
            await ResolveAsync(autosaved);
        if (OnlyRunsPipes && basis is null)
            return prepared = EntryBody.Sent(null);
        try
        {
            prepared = EntryBody.Sent(await WithOutputsAsync(collection, NoCalls, CancellationToken.None), options.IsIncomplete);
            return prepared;
        }
        catch (QuoinException)
        {
            prepared = null;
            writer.SkipPipes();
            return EntryBody.Sent(Merged());
        }
    }

    /// <summary>Where the write takes incomplete saves along, pipes see all of them as part of it.</summary>
    private async Task ResolveAsync(AutosavedEntry autosaved)
    {
        resolved = options.Merges ? MergePatch.Resolve(body, autosaved.Working) : body;
        if (options.IsIncomplete)
            return;
        if ((OnlyRunsPipes ? autosaved.With([]) : await autosaved.TakeAlongAsync(resolved, options)) is { } whole)
            (resolved, basis) = (whole, await autosaved.PipeBasisAsync(resolved as JsonObject ?? []));
    }

    /// <summary>What a rehearsal found was never committed, so its revision's number says nothing about its values.</summary>
    private bool IsBasis(Entry? current) => current is null ? basis is null : !isRehearsed && current.Revision == basis?.Revision;

    private bool NeedsBasis(Collection collection) => options.Merges || RunsPipes(collection);

    private bool RunsPipes(Collection collection) => !options.IsIncomplete && HasPipes(collection.Model);

    private JsonNode? Merged() => resolved ?? (options.Merges && basis is not null ? MergePatch.Resolve(body, basis) : body);

    private static bool HasPipes(Model model) => (bool)Piped.GetValue(model, static model => PipeRunner.FunctionsOf(model).Any());

    private async Task<JsonNode?> WithOutputsAsync(Collection collection, FunctionSet functions, CancellationToken cancellation) =>
        !RunsPipes(collection) || (id is not null && basis is null)
            ? Merged()
            : await WritePipes.CompleteAsync(Merged(), basis?.ToJson(), collection.Model, functions, Results, cancellation);
}
