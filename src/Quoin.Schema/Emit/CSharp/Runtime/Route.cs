namespace Quoin.Client
{
    /// <summary>Where a model's entries are, and the requests that its typed and its loose side share.</summary>
    internal sealed class Route(Connection connection, string model)
    {
        public Connection Connection => connection;

        public string Model { get; } = Uri.EscapeDataString(model);

        public string Path => $"api/content/{Model}";

        /// <summary>These words are routes of their own, and an id often comes straight from a page's address.</summary>
        public static bool IsReserved(string id) => id.ToLowerInvariant() is "count" or "deleted" or "export" or "import";

        public static string Segment(string id) =>
            id is null or "" or "." or ".." ? throw new ArgumentException("This is not an id.", nameof(id)) : Uri.EscapeDataString(id);

        public string PathOf(string id) => $"{Path}/{Segment(id)}";

        public async Task<T?> FindAsync<T>(string address, CancellationToken cancellation)
            where T : class
        {
            try
            {
                return await connection.SendAsync<T>(HttpMethod.Get, address, null, null, cancellation).ConfigureAwait(false);
            }
            catch (QuoinException missing) when (missing.Code == "entry_not_found")
            {
                return null;
            }
        }

        /// <summary>A page of revisions. Where incomplete ones are left out, older ones take their places.</summary>
        public async Task<Page<Revision<T>>> HistoryAsync<T>(string id, string? cursor, bool withIncomplete, CancellationToken cancellation)
        {
            var (items, query) = (new List<Revision<T>>(), new Query { Cursor = cursor });
            do
            {
                var address = $"{PathOf(id)}/revisions{query.ToQueryString()}";
                var page = await connection
                    .SendAsync<Page<JsonObject>>(HttpMethod.Get, address, null, null, cancellation)
                    .ConfigureAwait(false);
                var shown = page.Items.Where(item => withIncomplete || (bool?)item["incomplete"] != true).ToList();
                items.AddRange(shown.Select(item => item.Deserialize<Revision<T>>(Connection.Json)!));
                query = new() { Cursor = page.NextCursor, Limit = page.Items.Count - shown.Count };
            } while (query is { Cursor: not null, Limit: > 0 });
            return new(items, query.Cursor);
        }

        public Task<JsonObject> RestoreAsync(string id, long revision, CancellationToken cancellation) =>
            connection.SendAsync<JsonObject>(HttpMethod.Post, $"{PathOf(id)}/revisions/{revision}/restore", null, null, cancellation);

        public static FieldError[] ProblemsOf(JsonObject entry) => entry["_problems"].Deserialize<FieldError[]>(Connection.Json) ?? [];
    }
}
