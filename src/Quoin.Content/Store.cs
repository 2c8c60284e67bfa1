using System.Collections.Concurrent;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Content.Queries;
using Quoin.Content.Storage;
using Quoin.Content.Webhooks;

namespace Quoin.Content;

/// <summary>A project's content. The database holds the schema in force, and every operation asks it first.</summary>
internal sealed class Store : IAsyncDisposable
{
    private const int MostCachedSchemas = 64;

    private readonly ConcurrentDictionary<long, StoredSchema> schemas = [];

    private Store(Database database) => Database = database;

    public Database Database { get; }

    /// <summary>The webhooks that writes through this store are announced to.</summary>
    public IReadOnlyList<Webhook> Webhooks { get; set; } = [];

    /// <summary>Opens the store at a file's path or a postgres:// URL, and makes it if there is none.</summary>
    public static async Task<Store> OpenAsync(string location, StatementLog? log = null)
    {
        var database = Database.At(location, log);
        try
        {
            await StoreFormat.EnsureAsync(database);
            return new Store(database);
        }
        catch
        {
            await database.DisposeAsync();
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

    public Task<T> ReadAsync<T>(Func<Session, StoredSchema, Task<T>> read, Access access = Access.Read) =>
        Database.RunAsync(access, async session => await read(session, await SchemaAsync(session)));

    /// <summary>The one write path. Everything that <paramref name="write"/> does is one transaction, under one schema.</summary>
    public Task<T> WriteAsync<T>(string actor, Func<EntryWriter, Task<T>> write, Access access = Access.Write) =>
        Database.RunAsync(access, async session =>
            await write(new EntryWriter(new StoreView(this, session, await SchemaAsync(session)), actor))
        );

    /// <summary>Reads entries as a caller who may, or may not, see those that are not published.</summary>
    /// <param name="version">The schema's version, if this very request has read it already.</param>
    public Task<T> QueryAsync<T>(
        bool seesDrafts,
        Func<EntryReader, Task<T>> query,
        long? version = null,
        CancellationToken cancellation = default
    ) => Database.RunAsync(Access.Read, async session =>
        {
            session.Cancellation = cancellation;
            var schema = await SchemaAsync(session, version ?? await SyncLog.VersionAsync(session));
            return await query(new EntryReader(new StoreView(this, session, schema), seesDrafts));
        });

    public ValueTask DisposeAsync() => Database.DisposeAsync();
}

/// <summary>A store as one connection sees it.</summary>
internal sealed record StoreView(Store Store, Session Session, StoredSchema Schema);
