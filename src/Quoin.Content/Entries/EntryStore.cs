using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Content.Storage;

namespace Quoin.Content.Entries;

/// <summary>The door to a store's entries. It opens only for a caller, whose rights the reader or writer then applies.</summary>
internal sealed class EntryStore(Store store, ChangeListener? listener = null)
{
    public Task<StoredSchema> SchemaAsync() => store.SchemaAsync();

    /// <param name="cancellation">Stops a statement that is under way.</param>
    public Task<T> ReadAsync<T>(Caller caller, Func<EntryReader, Task<T>> read, CancellationToken cancellation = default) =>
        store.Database.RunAsync(SessionMode.Read, async session =>
        {
            session.Cancellation = cancellation;
            var schema = await store.SchemaAsync(session, caller.SchemaVersion ?? await SyncLog.VersionAsync(session));
            return await read(ReaderFor(caller, session, schema));
        });

    /// <summary>Every statement sees the same moment.</summary>
    public Task<T> ReadSnapshotAsync<T>(Caller caller, Func<EntryReader, Task<T>> read) =>
        store.ReadAsync((session, schema) => read(ReaderFor(caller, session, schema)), SessionMode.Snapshot);

    /// <summary>The one write path. Everything that <paramref name="write"/> does is one transaction, under one schema.</summary>
    public Task<T> WriteAsync<T>(Caller caller, Func<EntryWriter, Task<T>> write, SessionMode mode = SessionMode.Write) =>
        store.Database.RunAsync(mode, async session =>
            await write(new EntryWriter(new StoreView(store, session, await store.SchemaAsync(session)), caller, listener))
        );

    private EntryReader ReaderFor(Caller caller, Session session, StoredSchema schema)
    {
        caller.Rights.RequireRead();
        return new EntryReader(new StoreView(store, session, schema), caller.Rights);
    }
}
