namespace Quoin.Client.Publishing
{
    /// <summary>Sets of entries that are published or unpublished together, all or none.</summary>
    public sealed class Releases(Connection connection)
    {
        /// <summary>Pins each entry's present revision.</summary>
        public Task<Release> CreateAsync(
            string name,
            IEnumerable<ReleaseEntry>? entries = null,
            DateTimeOffset? at = null,
            CancellationToken cancellation = default
        )
        {
            var body = new
            {
                name,
                entries,
                at = Time(at),
            };
            return connection.SendAsync<Release>(
                HttpMethod.Post,
                "api/releases",
                JsonContent.Create(body, options: Connection.Json),
                null,
                cancellation
            );
        }

        /// <summary>Newest first.</summary>
        /// <param name="entry">The id of an entry that the releases hold.</param>
        public Task<Page<Release>> ListAsync(
            string? state = null,
            string? entry = null,
            int? limit = null,
            string? cursor = null,
            CancellationToken cancellation = default
        )
        {
            var query = Connection.Parameters(("state", state), ("entry", entry), ("limit", limit), ("cursor", cursor));
            return connection.SendAsync<Page<Release>>(HttpMethod.Get, $"api/releases{query}", null, null, cancellation);
        }

        public Task<Release> GetAsync(string id, CancellationToken cancellation = default) =>
            connection.SendAsync<Release>(HttpMethod.Get, PathOf(id), null, null, cancellation);

        public Task<Release> UpdateAsync(string id, ReleaseUpdate changes, CancellationToken cancellation = default) =>
            connection.SendAsync<Release>(HttpMethod.Patch, PathOf(id), JsonContent.Create(changes.Values), null, cancellation);

        public Task DeleteAsync(string id, CancellationToken cancellation = default) =>
            connection.SendAsync<object>(HttpMethod.Delete, PathOf(id), null, null, cancellation);

        /// <summary>Sends it out now.</summary>
        public Task<Release> PublishAsync(string id, CancellationToken cancellation = default) =>
            connection.SendAsync<Release>(HttpMethod.Post, $"{PathOf(id)}/publish", null, null, cancellation);

        /// <summary>Brings back the former statuses and published values. Fails with "changed_since" if any has changed since.</summary>
        public Task<Release> RevertAsync(string id, CancellationToken cancellation = default) =>
            connection.SendAsync<Release>(HttpMethod.Post, $"{PathOf(id)}/revert", null, null, cancellation);

        /// <summary>In UTC, which also needs no escaping in an address.</summary>
        internal static string? Time(DateTimeOffset? at) =>
            at?.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

        private static string PathOf(string id) => $"api/releases/{Route.Segment(id)}";
    }
}
