namespace Quoin.Client.Media
{
    /// <summary>The library of uploaded and generated files. Each is addressed by its name.</summary>
    public sealed class Assets(Connection connection)
    {
        /// <param name="isPrivate">Serve it only by the expiring address that Include and Links give.</param>
        public Task<LibraryAsset> UploadAsync(
            Stream content,
            string? filename = null,
            bool isPrivate = false,
            CancellationToken cancellation = default
        )
        {
            var query = Connection.Parameters(("filename", filename), ("private", isPrivate ? "true" : null));
            return connection.SendAsync<LibraryAsset>(
                HttpMethod.Post,
                $"api/assets{query}",
                new StreamContent(content),
                null,
                cancellation
            );
        }

        /// <summary>Newest first.</summary>
        /// <param name="search">Parts of words in the file's name, its alt text and its tags.</param>
        /// <param name="accept">As on a field, such as "image/*, .pdf".</param>
        public Task<Page<LibraryAsset>> ListAsync(
            string? search = null,
            string? tag = null,
            string? accept = null,
            int? limit = null,
            string? cursor = null,
            CancellationToken cancellation = default
        )
        {
            var query = Connection.Parameters(("search", search), ("tag", tag), ("accept", accept), ("limit", limit), ("cursor", cursor));
            return connection.SendAsync<Page<LibraryAsset>>(HttpMethod.Get, $"api/assets{query}", null, null, cancellation);
        }

        public Task<LibraryAsset> GetAsync(string name, CancellationToken cancellation = default) =>
            connection.SendAsync<LibraryAsset>(HttpMethod.Get, PathOf(name), null, null, cancellation);

        public Task<LibraryAsset> UpdateAsync(string name, AssetUpdate changes, CancellationToken cancellation = default) =>
            connection.SendAsync<LibraryAsset>(HttpMethod.Patch, PathOf(name), JsonContent.Create(changes.Values), null, cancellation);

        /// <summary>Erases it and its variants. Without <paramref name="force"/>, it fails with "asset_in_use" while an entry uses it.</summary>
        public Task DeleteAsync(string name, bool force = false, CancellationToken cancellation = default) =>
            connection.SendAsync<object>(HttpMethod.Delete, PathOf(name) + (force ? "?force=true" : ""), null, null, cancellation);

        /// <summary>Puts the asset called <paramref name="replacement"/> in its place in every entry or in none, and says in how many.</summary>
        public async Task<long> ReplaceAsync(string name, string replacement, CancellationToken cancellation = default)
        {
            var body = JsonContent.Create(new { with = replacement });
            var answer = connection.SendAsync<JsonElement>(HttpMethod.Post, $"{PathOf(name)}/replace", body, null, cancellation);
            return (await answer.ConfigureAwait(false)).GetProperty("entries").GetInt64();
        }

        private static string PathOf(string name) => $"api/assets/{Route.Segment(name)}";
    }
}
