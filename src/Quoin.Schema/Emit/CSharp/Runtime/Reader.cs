namespace Quoin.Client
{
    /// <summary>The reads of one model.</summary>
    public class Reader<T>
        where T : Entry
    {
        private protected readonly Route route;
        private readonly string? preview;

        internal Reader(Route route, string? preview) => (this.route, this.preview) = (route, preview);

        public async Task<IReadOnlyList<T>> FindManyAsync(Query? query = null, CancellationToken cancellation = default) =>
            (await FindPageAsync(query, cancellation).ConfigureAwait(false)).Items;

        public Task<Page<T>> FindPageAsync(Query? query = null, CancellationToken cancellation = default) =>
            PageAsync(InView(query), cancellation);

        private Task<Page<T>> PageAsync(Query query, CancellationToken cancellation) =>
            query.IsTooLongForAddress
                ? route.Connection.SendAsync<Page<T>>(
                    HttpMethod.Post,
                    $"api/query/{route.Model}",
                    JsonContent.Create(query.ToJson()),
                    null,
                    cancellation
                )
                : route.Connection.SendAsync<Page<T>>(HttpMethod.Get, route.Path + query.ToQueryString(), null, null, cancellation);

        public async Task<T?> FindFirstAsync(Query? query = null, CancellationToken cancellation = default) =>
            await FindManyAsync((query ?? new()) with { Limit = 1 }, cancellation).ConfigureAwait(false) is [var first] ? first : null;

        public async Task<T?> FindByIdAsync(string id, Query? query = null, CancellationToken cancellation = default)
        {
            return Route.IsReserved(id) ? null : await FindAtAsync(route.PathOf(id), query, cancellation).ConfigureAwait(false);
        }

        internal Task<T?> FindAtAsync(string address, Query? query, CancellationToken cancellation) =>
            route.FindAsync<T>(address + InView(query).ToQueryString(), cancellation);

        /// <summary>Walks every matching entry, a page at a time.</summary>
        public async IAsyncEnumerable<T> IterateAsync(
            Query? query = null,
            [EnumeratorCancellation] CancellationToken cancellation = default
        )
        {
            query ??= new();
            do
            {
                var page = await FindPageAsync(query, cancellation).ConfigureAwait(false);
                foreach (var item in page.Items)
                    yield return item;
                query = query with { Cursor = page.NextCursor, Offset = null };
            } while (query.Cursor is not null);
        }

        public async Task<long> CountAsync(object? where = null, string? search = null, CancellationToken cancellation = default)
        {
            var query = InView(new() { Where = where, Search = search });
            if (query.IsTooLongForAddress)
                return (await FindPageAsync(query with { Total = true, Limit = 0 }, cancellation).ConfigureAwait(false)).Total ?? 0;

            var answer = route.Connection.SendAsync<JsonElement>(
                HttpMethod.Get,
                $"{route.Path}/count{query.ToQueryString()}",
                null,
                null,
                cancellation
            );
            return (await answer.ConfigureAwait(false)).GetProperty("count").GetInt64();
        }

        private Query InView(Query? query) => (query ?? new()) with { Preview = preview };
    }
}
