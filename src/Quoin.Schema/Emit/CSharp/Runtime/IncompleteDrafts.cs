namespace Quoin.Client
{
    /// <summary>An entry as an incomplete save left it, and what keeps it from being published.</summary>
    public sealed record Saved<T>(T Entry, IReadOnlyList<FieldError> Problems);

    /// <summary>Draft writes that are refused only for a wrong type, an unknown field or a size.</summary>
    public sealed class IncompleteDrafts<T, TUpdate>
        where T : Entry
        where TUpdate : Changes
    {
        private readonly Route route;

        internal IncompleteDrafts(Route route) => this.route = route;

        public Task<Saved<T>> CreateAsync(TUpdate values, CancellationToken cancellation = default) =>
            SaveAsync(HttpMethod.Post, route.Path, values, null, merge: false, cancellation);

        /// <param name="ifRevision">Fails with 412 if the entry has changed since this revision.</param>
        /// <param name="merge">Keep the fields of a nested value that are null here. Otherwise it is replaced whole.</param>
        public Task<Saved<T>> UpdateAsync(
            string id,
            TUpdate changes,
            long? ifRevision = null,
            bool merge = false,
            CancellationToken cancellation = default
        ) => SaveAsync(HttpMethod.Patch, route.PathOf(id), changes, ifRevision, merge, cancellation);

        /// <summary>Answers as the last save did.</summary>
        public async Task<Saved<T>?> FindByIdAsync(string id, CancellationToken cancellation = default) =>
            Route.IsReserved(id) ? null : await FindAtAsync(route.PathOf(id), cancellation).ConfigureAwait(false);

        /// <summary>The entry's history with its incomplete revisions.</summary>
        public Task<Page<Revision<T>>> RevisionsAsync(string id, string? cursor = null, CancellationToken cancellation = default) =>
            route.HistoryAsync<T>(id, cursor, withIncomplete: true, cancellation);

        public async Task<Saved<T>> RestoreAsync(string id, long revision, CancellationToken cancellation = default) =>
            ToSaved(await route.RestoreAsync(id, revision, cancellation).ConfigureAwait(false));

        internal async Task<Saved<T>?> FindAtAsync(string path, CancellationToken cancellation) =>
            await route.FindAsync<JsonObject>($"{path}?incomplete=true", cancellation).ConfigureAwait(false) is { } entry
                ? ToSaved(entry)
                : null;

        internal async Task<Saved<T>> SaveAsync(
            HttpMethod method,
            string path,
            TUpdate changes,
            long? ifRevision,
            bool merge,
            CancellationToken cancellation
        )
        {
            var address = $"{path}?incomplete=true{(merge ? "&merge=true" : "")}";
            var saving = route.Connection.SendAsync<JsonObject>(
                method,
                address,
                JsonContent.Create(changes.Values),
                ifRevision,
                cancellation
            );
            return ToSaved(await saving.ConfigureAwait(false));
        }

        private static Saved<T> ToSaved(JsonObject entry) => new(entry.Deserialize<T>(Connection.Json)!, Route.ProblemsOf(entry));
    }
}
