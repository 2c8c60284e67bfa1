namespace Quoin.Client
{
    public class Collection<T, TInput, TUpdate>(Connection connection, string model) : Reader<T>(new(connection, model), preview: null)
        where T : Entry
        where TUpdate : Changes
    {
        public Task<T> CreateAsync(TInput data, string? status = null, CancellationToken cancellation = default) =>
            route.Connection.SendAsync<T>(
                HttpMethod.Post,
                route.Path,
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
        ) => UpdateAtAsync(route.PathOf(id), changes, status, ifRevision, draft, merge, cancellation);

        internal Task<T> UpdateAtAsync(
            string address,
            TUpdate changes,
            string? status,
            long? ifRevision,
            bool draft,
            bool merge,
            CancellationToken cancellation
        ) =>
            route.Connection.SendAsync<T>(
                HttpMethod.Patch,
                address + (draft ? "?draft=true" : "") + (merge ? $"{(draft ? '&' : '?')}merge=true" : ""),
                Body(changes.Values.DeepClone(), status),
                ifRevision,
                cancellation
            );

        public Task DeleteAsync(string id, long? ifRevision = null, CancellationToken cancellation = default) =>
            route.Connection.SendAsync<object>(HttpMethod.Delete, route.PathOf(id), null, ifRevision, cancellation);

        /// <summary>Discards the unpublished changes, incomplete ones too.</summary>
        public Task DiscardChangesAsync(string id, long? ifRevision = null, CancellationToken cancellation = default) =>
            route.Connection.SendAsync<object>(HttpMethod.Delete, $"{route.PathOf(id)}?draft=true", null, ifRevision, cancellation);

        public Task<T> PublishAsync(string id, long? ifRevision = null, CancellationToken cancellation = default) =>
            route.Connection.SendAsync<T>(HttpMethod.Post, $"{route.PathOf(id)}/publish", null, ifRevision, cancellation);

        /// <summary>Makes a published entry a draft.</summary>
        public Task<T> UnpublishAsync(string id, long? ifRevision = null, CancellationToken cancellation = default) =>
            route.Connection.SendAsync<T>(HttpMethod.Post, $"{route.PathOf(id)}/unpublish", null, ifRevision, cancellation);

        /// <summary>A release of this one entry, as it is now. Null if the time has passed, and the entry was published at once.</summary>
        public Task<Release?> PublishAtAsync(
            string id,
            DateTimeOffset at,
            long? ifRevision = null,
            CancellationToken cancellation = default
        ) => ScheduleAsync($"{route.PathOf(id)}/publish", at, ifRevision, cancellation);

        /// <summary>A release of this one entry. Null if the time has passed, and the entry was unpublished at once.</summary>
        public Task<Release?> UnpublishAtAsync(
            string id,
            DateTimeOffset at,
            long? ifRevision = null,
            CancellationToken cancellation = default
        ) => ScheduleAsync($"{route.PathOf(id)}/unpublish", at, ifRevision, cancellation);

        /// <summary>The entries that refer to this one, or link to it in Markdown.</summary>
        public Task<Usage> UsesAsync(string id, CancellationToken cancellation = default) =>
            route.Connection.SendAsync<Usage>(HttpMethod.Get, $"{route.PathOf(id)}/uses", null, null, cancellation);

        /// <summary>The entry's history, newest first, without its incomplete revisions.</summary>
        public Task<Page<Revision<T>>> RevisionsAsync(string id, string? cursor = null, CancellationToken cancellation = default) =>
            route.HistoryAsync<T>(id, cursor, withIncomplete: false, cancellation);

        public async Task<T> RestoreAsync(string id, long revision, CancellationToken cancellation = default)
        {
            var entry = await route.RestoreAsync(id, revision, cancellation).ConfigureAwait(false);
            if (Route.ProblemsOf(entry) is not [_, ..] problems)
                return entry.Deserialize<T>(Connection.Json)!;
            var message = $"Revision {revision} was restored, but as an incomplete draft. Incomplete.RestoreAsync gives such an entry.";
            throw new QuoinException(200, "restored_incomplete", message, problems);
        }

        /// <summary>Has the LLM write a draft, or revise an entry.</summary>
        public Task<T> ComposeAsync(
            string prompt,
            string? entry = null,
            IEnumerable<string>? fields = null,
            CancellationToken cancellation = default
        ) =>
            route.Connection.SendAsync<T>(
                HttpMethod.Post,
                $"api/compose/{route.Model}",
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

        private async Task<Release?> ScheduleAsync(string address, DateTimeOffset at, long? ifRevision, CancellationToken cancellation)
        {
            var answer = await route
                .Connection.SendAsync<JsonObject>(HttpMethod.Post, $"{address}?at={Releases.Time(at)}", null, ifRevision, cancellation)
                .ConfigureAwait(false);
            return answer.ContainsKey("_rev") ? null : answer.Deserialize<Release>(Connection.Json);
        }

        private static JsonContent Body(JsonNode? data, string? status)
        {
            if (status is not null && data is not null)
                data["_status"] = status;
            return JsonContent.Create(data);
        }
    }

    /// <summary>A collection with the ways to entries that may be incomplete. They have a record of their own, which promises less.</summary>
    public sealed class Collection<T, TInput, TUpdate, TLoose, TLooseUpdate>(Connection connection, string model)
        : Collection<T, TInput, TUpdate>(connection, model)
        where T : Entry
        where TUpdate : Changes
        where TLoose : Entry
        where TLooseUpdate : Changes
    {
        /// <summary>Saves and reads drafts that may be half written.</summary>
        public IncompleteDrafts<TLoose, TLooseUpdate> Incomplete => new(route);

        /// <summary>Reads as if everything were published, or with an id as if that release were.</summary>
        public Reader<TLoose> Preview(string? release = null) => new(route, release ?? "true");
    }
}
