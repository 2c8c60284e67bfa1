using System.Collections.Concurrent;
using Quoin.Content.Engines;
using Quoin.Content.Storage;

namespace Quoin.Content.Catalog;

/// <summary>A project's database. It holds the schema in force, and every operation asks it first.</summary>
internal sealed class Store : IAsyncDisposable
{
    private const int MostCachedSchemas = 64;

    private readonly ConcurrentDictionary<(SchemaStamp InForce, long Version), StoredSchema> schemas = [];

    private Store(Database database, IEnumerable<TableDefinition> otherTables) =>
        (Database, Tables) = (database, [.. SystemTables.All, .. otherTables]);

    public Database Database { get; }

    /// <summary>Every table but those of entries.</summary>
    public IReadOnlyList<TableDefinition> Tables { get; }

    /// <summary>Opens the store at a file's path or a postgres:// URL, and makes it if there is none.</summary>
    /// <param name="reindex">Makes the derived tables of an older store anew.</param>
    public static async Task<Store> OpenAsync(
        string location,
        IEnumerable<TableDefinition> otherTables,
        Func<Store, Session, Task> reindex,
        StatementLog? log = null
    )
    {
        var store = new Store(DatabaseLocation.Open(location, log), otherTables);
        try
        {
            await StoreFormat.EnsureAsync(store.Database, store.Tables, session => reindex(store, session));
            return store;
        }
        catch
        {
            await store.DisposeAsync();
            throw;
        }
    }

    public Task<StoredSchema> SchemaAsync() => ReadAsync((_, schema) => Task.FromResult(schema));

    /// <param name="known">The stamp in force, if this very request has read it already.</param>
    public async ValueTask<StoredSchema> SchemaAsync(Session session, SchemaStamp? known = null)
    {
        var stamp = known ?? await SyncLog.StampAsync(session);
        return await SchemaAsync(session, stamp, stamp.Version);
    }

    /// <summary>
    /// A version's schema is read once for each stamp in force, so none is ever taken over from another life of the store. Do not ask
    /// for one that is not committed yet.
    /// </summary>
    public async ValueTask<StoredSchema> SchemaAsync(Session session, SchemaStamp inForce, long version)
    {
        if (schemas.TryGetValue((inForce, version), out var schema))
            return schema;
        if (schemas.Count >= MostCachedSchemas)
            schemas.Clear();
        return schemas[(inForce, version)] = await SyncLog.LoadAsync(session, version);
    }

    public Task<T> ReadAsync<T>(Func<Session, StoredSchema, Task<T>> read, SessionMode mode = SessionMode.Read) =>
        Database.RunAsync(mode, async session => await read(session, await SchemaAsync(session)));

    public ValueTask DisposeAsync() => Database.DisposeAsync();
}

/// <summary>A store as one connection sees it.</summary>
internal sealed record StoreView(Store Store, Session Session, StoredSchema Schema)
{
    public ValueTask<StoredSchema> SchemaAtAsync(long version) =>
        version == Schema.Version ? new(Schema) : Store.SchemaAsync(Session, Schema.Stamp, version);
}
