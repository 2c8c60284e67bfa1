namespace Quoin.Client
{
    public sealed class Collection<T, TInput, TUpdate>(Connection connection, string model)
        where T : Entry
        where TUpdate : Changes
    {
        private readonly string path = $"api/content/{Uri.EscapeDataString(model)}";

        public async Task<IReadOnlyList<T>> FindManyAsync(Query? query = null, CancellationToken cancellation = default) =>
            (await FindPageAsync(query, cancellation).ConfigureAwait(false)).Items;

        public Task<Page<T>> FindPageAsync(Query? query = null, CancellationToken cancellation = default) =>
            query is { IsTooLongForAddress: true }
                ? connection.SendAsync<Page<T>>(
                    HttpMethod.Post,
                    $"api/query/{Uri.EscapeDataString(model)}",
                    JsonContent.Create(query.ToJson()),
                    null,
                    cancellation
                )
                : connection.SendAsync<Page<T>>(HttpMethod.Get, path + query?.ToQueryString(), null, null, cancellation);

        public async Task<T?> FindFirstAsync(Query? query = null, CancellationToken cancellation = default) =>
            await FindManyAsync((query ?? new()) with { Limit = 1 }, cancellation).ConfigureAwait(false) is [var first] ? first : null;

        public async Task<T?> FindByIdAsync(string id, Query? query = null, CancellationToken cancellation = default)
        {
            // These words are routes of their own, and an id often comes straight from a page's address.
            if (id.ToLowerInvariant() is "count" or "deleted" or "export" or "import")
                return null;
            return await FindAtAsync(PathOf(id), query, cancellation).ConfigureAwait(false);
        }

        internal async Task<T?> FindAtAsync(string address, Query? query, CancellationToken cancellation)
        {
            try
            {
                return await connection
                    .SendAsync<T>(HttpMethod.Get, address + query?.ToQueryString(), null, null, cancellation)
                    .ConfigureAwait(false);
            }
            catch (QuoinException missing) when (missing.Code == "entry_not_found")
            {
                return null;
            }
        }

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
            var query = new Query { Where = where, Search = search };
            if (query.IsTooLongForAddress)
                return (await FindPageAsync(query with { Total = true, Limit = 0 }, cancellation).ConfigureAwait(false)).Total ?? 0;

            var answer = connection.SendAsync<JsonElement>(
                HttpMethod.Get,
                $"{path}/count{query.ToQueryString()}",
                null,
                null,
                cancellation
            );
            return (await answer.ConfigureAwait(false)).GetProperty("count").GetInt64();
        }

        public Task<T> CreateAsync(TInput data, string? status = null, CancellationToken cancellation = default) =>
            connection.SendAsync<T>(
                HttpMethod.Post,
                path,
                Body(JsonSerializer.SerializeToNode(data, Connection.Json), status),
                null,
                cancellation
            );

        /// <param name="ifRevision">Fails with 412 if the entry has changed since this revision.</param>
        /// <param name="draft">Write unpublished changes.</param>
        /// <param name="merge">Keep the fields of a nested value that are null here. Otherwise it is replaced whole.</param>
        public Task<T> UpdateAsync(
            string id,
            TUpdate changes,
            string? status = null,
            long? ifRevision = null,
            bool draft = false,
            CancellationToken cancellation = default,
            bool merge = false
        ) => UpdateAtAsync(PathOf(id), changes, status, ifRevision, draft, merge, cancellation);

        internal Task<T> UpdateAtAsync(
            string address,
            TUpdate changes,
            string? status,
            long? ifRevision,
            bool draft,
            bool merge,
            CancellationToken cancellation
        ) =>
            connection.SendAsync<T>(
                HttpMethod.Patch,
                address + (draft ? "?draft=true" : "") + (merge ? $"{(draft ? '&' : '?')}merge=true" : ""),
                Body(changes.Values.DeepClone(), status),
                ifRevision,
                cancellation
            );

        public Task DeleteAsync(string id, long? ifRevision = null, CancellationToken cancellation = default) =>
            connection.SendAsync<object>(HttpMethod.Delete, PathOf(id), null, ifRevision, cancellation);

        public Task<T> PublishAsync(string id, long? ifRevision = null, CancellationToken cancellation = default) =>
            connection.SendAsync<T>(HttpMethod.Post, $"{PathOf(id)}/publish", null, ifRevision, cancellation);

        public Task<Page<Revision<T>>> RevisionsAsync(string id, string? cursor = null, CancellationToken cancellation = default) =>
            connection.SendAsync<Page<Revision<T>>>(
                HttpMethod.Get,
                $"{PathOf(id)}/revisions{new Query { Cursor = cursor }.ToQueryString()}",
                null,
                null,
                cancellation
            );

        public Task<T> RestoreAsync(string id, long revision, CancellationToken cancellation = default) =>
            connection.SendAsync<T>(HttpMethod.Post, $"{PathOf(id)}/revisions/{revision}/restore", null, null, cancellation);

        /// <summary>Has the LLM write a draft, or revise an entry.</summary>
        public Task<T> ComposeAsync(
            string prompt,
            string? entry = null,
            IEnumerable<string>? fields = null,
            CancellationToken cancellation = default
        ) =>
            connection.SendAsync<T>(
                HttpMethod.Post,
                $"api/compose/{Uri.EscapeDataString(model)}",
                JsonContent.Create(
                    new
                    {
                        prompt,
                        entry,
                        fields,
                    }
                ),
                null,
                cancellation
            );

        private static JsonContent Body(JsonNode? data, string? status)
        {
            if (status is not null && data is not null)
                data["_status"] = status;
            return JsonContent.Create(data);
        }

        private string PathOf(string id) =>
            id is null or "" or "." or ".."
                ? throw new ArgumentException("This is not an id.", nameof(id))
                : $"{path}/{Uri.EscapeDataString(id)}";
    }
}
