using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Content.Storage;
using Quoin.Schema;

namespace Quoin.Content.Entries;

/// <summary>The door to a store's entries. It opens only for a caller, whose rights the reader or writer then applies.</summary>
internal sealed class EntryStore(Store store, Listeners? listeners = null)
{
    public Task<StoredSchema> SchemaAsync() => store.SchemaAsync();

    /// <inheritdoc cref="SqlDialect.Now"/>
    public Task<DateTime> NowAsync() => store.Database.ReadAsync(session => session.NowAsync());

    public TimeSpan ReadTime { get; init; } = Limits.ReadTime;

    /// <param name="read">It must not wait for a client, since it holds a connection.</param>
    /// <param name="cancellation">Stops a statement that is under way.</param>
    public async Task<T> ReadAsync<T>(Caller caller, Func<EntryReader, Task<T>> read, CancellationToken cancellation = default)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(ReadTime);
        try
        {
            return await RunAsync(caller, SessionMode.Read, async session =>
            {
                session.Cancellation = deadline.Token;
                return await read(ReaderFor(caller, session, await store.SchemaAsync(session, caller.SchemaStamp)));
            });
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested && !cancellation.IsCancellationRequested)
        {
            throw BadQuery.At(
                "where",
                "too_slow",
                $"This read took more than {ReadTime.TotalSeconds} seconds. Filter and sort by fields that have an index."
            );
        }
    }

    /// <summary>Writes <c>{items, nextCursor}</c>.</summary>
    public async Task ListAsync(Caller caller, string model, EntryQuery query, IPageOutput output, CancellationToken cancellation)
    {
        var page = await ReadAsync(
            caller,
            reader => reader.BeginListAsync(reader.Schema.Require(model), query, output.Writer),
            cancellation
        );
        await page.WritePartAsync(output.FlushIfFullAsync);
        while (page.HasMore)
        {
            await output.PauseAsync();
            // A later part cannot be begun again, so it does not wait to learn whether it is large.
            await (caller.Turn?.TakeAsync() ?? Task.CompletedTask);
            await ReadAsync(caller with { SchemaStamp = null }, reader => reader.ContinueListAsync(page), cancellation);
            await page.WritePartAsync(output.FlushIfFullAsync);
        }
        page.End();
    }

    /// <summary>Every statement sees the same moment.</summary>
    public Task<T> ReadSnapshotAsync<T>(Caller caller, Func<EntryReader, Task<T>> read) =>
        store.ReadAsync(
            (session, schema) => WeighedAsync(caller, session, _ => read(ReaderFor(caller, session, schema))),
            SessionMode.Snapshot
        );

    /// <summary>The one write path. Everything that <paramref name="write"/> does is one transaction, under one schema.</summary>
    public Task<T> WriteAsync<T>(Caller caller, Func<EntryWriter, Task<T>> write, SessionMode mode = SessionMode.Write) =>
        MemoryTurn.RepeatableAsync(caller.Turn, () => RunAsync(caller, mode, async session =>
            {
                var writer = new EntryWriter(
                    new StoreView(store, session, await store.SchemaAsync(session)),
                    caller,
                    listeners ?? Listeners.None
                );
                var result = await write(writer);
                await writer.FinishAsync();
                return result;
            }));

    private static async Task<T> WeighedAsync<T>(Caller caller, Session session, Func<Session, Task<T>> work)
    {
        session.Turn = caller.Turn;
        try
        {
            return await work(session);
        }
        finally
        {
            session.Turn = null;
        }
    }

    private Task<T> RunAsync<T>(Caller caller, SessionMode mode, Func<Session, Task<T>> work) =>
        store.Database.RunAsync(mode, session => WeighedAsync(caller, session, work));

    private EntryReader ReaderFor(Caller caller, Session session, StoredSchema schema) =>
        new(new StoreView(store, session, schema), caller.Rights);
}
