using System.Collections.Concurrent;
using Quoin.Content.Engines;
using Quoin.Content.Storage;

namespace Quoin.Content.Catalog;

/// <summary>A project's database. It holds the schema in force, and every operation asks it first.</summary>
internal sealed class Store : IAsyncDisposable
{
    private const int MostCachedSchemas = 64;

    private readonly ConcurrentDictionary<long, StoredSchema> schemas = [];

    private Store(Database database, IReadOnlyList<Annex> annexes) => (Database, Annexes) = (database, annexes);

    public Database Database { get; }

    public IReadOnlyList<Annex> Annexes { get; }

    /// <summary>Every table but those of entries.</summary>
    public IEnumerable<TableDefinition> Tables => SystemTables.All.Concat(Annexes.SelectMany(annex => annex.Tables));

    /// <summary>Opens the store at a file's path or a postgres:// URL, and makes it if there is none.</summary>
    public static async Task<Store> OpenAsync(string location, IReadOnlyList<Annex> annexes, StatementLog? log = null)
    {
        var store = new Store(DatabaseLocation.Open(location, log), annexes);
        try
        {
            await StoreFormat.EnsureAsync(store.Database, store.Tables);
            return store;
        }
        catch
        {
            await store.DisposeAsync();
            throw;
        }
    }

    public Task<StoredSchema> SchemaAsync() => ReadAsync((_, schema) => Task.FromResult(schema));

    public async ValueTask<StoredSchema> SchemaAsync(Session session) => await SchemaAsync(session, await SyncLog.VersionAsync(session));

    /// <summary>A version's schema never changes, so it is read once. Do not ask for one that is not committed yet.</summary>
    public async ValueTask<StoredSchema> SchemaAsync(Session session, long version)
    {
        if (schemas.TryGetValue(version, out var schema))
            return schema;
        if (schemas.Count >= MostCachedSchemas)
            schemas.Clear();
        return schemas[version] = await SyncLog.LoadAsync(session, version);
    }

    public Task<T> ReadAsync<T>(Func<Session, StoredSchema, Task<T>> read, SessionMode mode = SessionMode.Read) =>
        Database.RunAsync(mode, async session => await read(session, await SchemaAsync(session)));

    public ValueTask DisposeAsync() => Database.DisposeAsync();
}

/// <summary>A store as one connection sees it.</summary>
internal sealed record StoreView(Store Store, Session Session, StoredSchema Schema);
