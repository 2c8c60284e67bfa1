namespace Quoin.Client
{
    /// <summary>The one entry of a @singleton.</summary>
    public class Singleton<T, TInput, TUpdate>(Connection connection, string model)
        where T : Entry
        where TUpdate : Changes
    {
        private protected readonly string path = $"api/singletons/{Uri.EscapeDataString(model)}";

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

    /// <summary>A singleton with the ways to an entry that may be incomplete.</summary>
    public sealed class Singleton<T, TInput, TUpdate, TLoose, TLooseUpdate>(Connection connection, string model)
        : Singleton<T, TInput, TUpdate>(connection, model)
        where T : Entry
        where TUpdate : Changes
        where TLoose : Entry
        where TLooseUpdate : Changes
    {
        /// <summary>For what takes the entry's id: its history, publishing, deleting and composing.</summary>
        public new Collection<T, TInput, TUpdate, TLoose, TLooseUpdate> Collection { get; } = new(connection, model);

        /// <summary>Reads as if everything were published, or with an id as if that release were.</summary>
        public Task<TLoose?> PreviewAsync(Query? query = null, string? release = null, CancellationToken cancellation = default) =>
            Collection.Preview(release).FindAtAsync(path, query, cancellation);

        /// <summary>Answers as the last incomplete save did.</summary>
        public Task<Saved<TLoose>?> GetIncompleteAsync(CancellationToken cancellation = default) =>
            Collection.Incomplete.FindAtAsync(path, cancellation);

        /// <summary>Saves a draft, or unpublished changes, that may be half written.</summary>
        public Task<Saved<TLoose>> UpdateIncompleteAsync(
            TLooseUpdate changes,
            long? ifRevision = null,
            bool merge = false,
            CancellationToken cancellation = default
        ) => Collection.Incomplete.SaveAsync(HttpMethod.Patch, path, changes, ifRevision, merge, cancellation);
    }
}
