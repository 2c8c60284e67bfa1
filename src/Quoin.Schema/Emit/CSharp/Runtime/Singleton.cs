namespace Quoin.Client
{
    /// <summary>The one entry of a @singleton.</summary>
    public sealed class Singleton<T, TInput, TUpdate>(Connection connection, string model)
        where T : Entry
        where TUpdate : Changes
    {
        private readonly string path = $"api/singletons/{Uri.EscapeDataString(model)}";

        /// <summary>For what takes the entry's id: its history, publishing, deleting and composing.</summary>
        public Collection<T, TInput, TUpdate> Collection { get; } = new(connection, model);

        /// <summary>Null until it is written, and while the token may not see it.</summary>
        public Task<T?> GetAsync(Query? query = null, CancellationToken cancellation = default) =>
            Collection.FindAtAsync(path, query, cancellation);

        /// <summary>The first update creates the entry, as a draft unless <paramref name="status"/> says otherwise.</summary>
        public Task<T> UpdateAsync(
            TUpdate changes,
            string? status = null,
            long? ifRevision = null,
            bool draft = false,
            bool merge = false,
            CancellationToken cancellation = default
        ) => Collection.UpdateAtAsync(path, changes, status, ifRevision, draft, merge, cancellation);
    }
}
