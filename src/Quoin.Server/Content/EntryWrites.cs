using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Quoin.Compose.Pipes;
using Quoin.Content.Entries;
using Quoin.Schema.Models;
using Quoin.Server.Access;

namespace Quoin.Server.Content;

/// <summary>A caller's writes. Pipes run first, outside the transaction, since a function may take a minute.</summary>
internal sealed class EntryWrites(Backend backend, Caller caller, CancellationToken cancellation)
{
    private static readonly ConditionalWeakTable<Model, object> Piped = [];

    public static bool HasPipes(Model model) => (bool)Piped.GetValue(model, static model => PipeRunner.FunctionsOf(model).Any());

    public Task<T> RunAsync<T>(Func<EntryWriter, Task<T>> write) => backend.Store.WriteAsync(caller.Actor, write);

    /// <summary>The body with the outputs of its pipes.</summary>
    /// <param name="id">The entry that it updates; null for a new one.</param>
    public async Task<JsonNode?> WithPipesAsync(string model, string? id, JsonNode? body, bool isDraft)
    {
        var (collection, current) = await backend.Store.QueryAsync(
            seesDrafts: true,
            async reader =>
            {
                var found = reader.Schema.Require(model);
                return (found, id is null || !HasPipes(found.Model) ? null : await reader.FindAsync(found, id, isDraft));
            },
            caller.SchemaVersion
        );
        return !HasPipes(collection.Model) || (id is not null && current is null)
            ? body
            : await WritePipes.CompleteAsync(body, current?.ToJson(), collection.Model, backend.Functions, new PipeResults(), cancellation);
    }
}
