namespace Quoin.Client
{
    using System;
    using System.Collections.Generic;
    using System.IO;
    using System.Linq;
    using System.Net.Http;
    using System.Net.Http.Headers;
    using System.Net.Http.Json;
    using System.Runtime.CompilerServices;
    using System.Text.Json;
    using System.Text.Json.Nodes;
    using System.Text.Json.Serialization;
    using System.Text.Json.Serialization.Metadata;
    using System.Threading;
    using System.Threading.Tasks;

    /// <summary>The system fields. They are null or zero in an @entry model's value where it is nested.</summary>
    public abstract record Entry
    {
        [JsonPropertyName("id")]
        public string Id { get; init; } = null!;

        [JsonPropertyName("createdAt"), JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
        public DateTimeOffset CreatedAt { get; init; }

        [JsonPropertyName("updatedAt"), JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
        public DateTimeOffset UpdatedAt { get; init; }

        /// <summary>"draft", "published" or "archived".</summary>
        [JsonPropertyName("_status")]
        public string EntryStatus { get; init; } = null!;

        [JsonPropertyName("_rev"), JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
        public long Revision { get; init; }
    }

    /// <summary>An update: a property that is not set is kept, and one set to null is unset.</summary>
    public abstract record Changes
    {
        internal JsonObject Values { get; private set; } = new();

        protected void Set<T>(string name, T value)
        {
            // A copy made by "with" must not change its original.
            Values = Values.DeepClone().AsObject();
            Values[name] = JsonSerializer.SerializeToNode(value, Connection.Json);
        }
    }

    /// <summary>An entry's id and, where the query included it, the entry.</summary>
    [JsonConverter(typeof(ReferenceConverter))]
    public sealed record Reference<T>(string Id, T? Entry = null)
        where T : Entry
    {
        public static implicit operator Reference<T>(string id) => new(id);

        public static implicit operator Reference<T>(T entry) => new(entry.Id, entry);
    }

    public record Query
    {
        /// <summary>Such as <c>new { views = new { gt = 10 } }</c>.</summary>
        public object? Where { get; init; }

        public string? Search { get; init; }

        /// <summary>Such as "title,slug". The other properties keep their defaults.</summary>
        public string? Select { get; init; }

        public string? Include { get; init; }

        public string? OrderBy { get; init; }

        /// <summary>"natural" sorts text blind to case and accents, with digits by their value.</summary>
        public string? Collation { get; init; }

        /// <summary>Also count the entries of all pages.</summary>
        public bool Total { get; init; }

        public int? Limit { get; init; }

        public long? Offset { get; init; }

        public string? Cursor { get; init; }

        /// <summary>Show unpublished changes.</summary>
        public bool Draft { get; init; }

        /// <summary>Proxies and CDNs commonly refuse an address of 8 KB.</summary>
        internal bool IsTooLongForAddress => ToQueryString().Length > 6000;

        internal string ToQueryString() =>
            "?"
            + string.Join(
                "&",
                ToJson()
                    .Select(pair =>
                        $"{pair.Key}={Uri.EscapeDataString(pair.Key == "where" ? pair.Value!.ToJsonString() : $"{pair.Value}")}"
                    )
            );

        internal JsonObject ToJson() =>
            new(
                new Dictionary<string, JsonNode?>
                {
                    ["where"] = JsonSerializer.SerializeToNode(Where),
                    ["search"] = Search,
                    ["select"] = Select,
                    ["include"] = Include,
                    ["orderBy"] = OrderBy,
                    ["collation"] = Collation,
                    ["total"] = Total ? true : (bool?)null,
                    ["limit"] = Limit,
                    ["offset"] = Offset,
                    ["cursor"] = Cursor,
                    ["draft"] = Draft ? true : (bool?)null,
                }.Where(pair => pair.Value is not null)
            );
    }

    public sealed record Page<T>(IReadOnlyList<T> Items, string? NextCursor)
    {
        /// <summary>With <see cref="Query.Draft"/>, the ids of the items that have unpublished changes.</summary>
        public IReadOnlyList<string>? Unpublished { get; init; }

        /// <summary>With <see cref="Query.Total"/>, the number of entries on all pages together.</summary>
        public long? Total { get; init; }
    }

    public sealed record Revision<T>(long Rev, string Action, string Actor, DateTimeOffset At, T Entry)
    {
        /// <summary>Values that it holds and the schema no longer shows, by their field's name.</summary>
        public JsonObject? Retired { get; init; }
    }

    public sealed record Asset(string Name, string Url, string ContentType, long Size);

    public sealed record FieldError(string Path, string Code, string Message);

    /// <summary>The server's refusal.</summary>
    public sealed class QuoinException(int status, string code, string message, IReadOnlyList<FieldError> errors) : Exception(message)
    {
        public int Status { get; } = status;

        public string Code { get; } = code;

        public IReadOnlyList<FieldError> Errors { get; } = errors;
    }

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

    /// <param name="http">Its BaseAddress is the server's.</param>
    public abstract class Connection(HttpClient http, string apiToken)
    {
        // "required" helps whoever writes a value. A read that selects some fields has to do without the others.
        internal static readonly JsonSerializerOptions Json = new()
        {
            PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
            DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
            MaxDepth = 256,
            TypeInfoResolver = new DefaultJsonTypeInfoResolver
            {
                Modifiers = { type => type.Properties.ToList().ForEach(property => property.IsRequired = false) },
            },
        };

        public Task<Asset> UploadAsync(Stream content, string filename, CancellationToken cancellation = default) =>
            SendAsync<Asset>(
                HttpMethod.Post,
                $"api/assets?filename={Uri.EscapeDataString(filename)}",
                new StreamContent(content),
                null,
                cancellation
            );

        /// <summary>Writes all or none. An operation is like <c>new { op = "publish", model = "Post", id }</c>.</summary>
        public async Task<JsonArray> BatchAsync(IEnumerable<object> operations, CancellationToken cancellation = default) =>
            (
                await SendAsync<JsonObject>(
                        HttpMethod.Post,
                        "api/batch",
                        JsonContent.Create(new { operations }, options: JsonSerializerOptions.Default),
                        null,
                        cancellation
                    )
                    .ConfigureAwait(false)
            )["results"]!.AsArray();

        internal async Task<T> SendAsync<T>(
            HttpMethod method,
            string path,
            HttpContent? body,
            long? ifRevision,
            CancellationToken cancellation
        )
        {
            // Without its closing slash, a base address would lose the last part of its path.
            using var request = new HttpRequestMessage(method, $"{http.BaseAddress?.AbsoluteUri.TrimEnd('/')}/{path}")
            {
                Content = body,
                Headers = { Authorization = new("Bearer", apiToken.Trim()) },
            };
            if (ifRevision is not null)
                request.Headers.IfMatch.Add(new EntityTagHeaderValue($"\"{ifRevision}\""));

            using var response = await http.SendAsync(request, cancellation).ConfigureAwait(false);
            var status = (int)response.StatusCode;
            if (response.IsSuccessStatusCode)
                return status == 204 ? default! : (await response.Content.ReadFromJsonAsync<T>(Json, cancellation).ConfigureAwait(false))!;

            var problem =
                response.Content.Headers.ContentType?.MediaType == "application/problem+json"
                    ? await response.Content.ReadFromJsonAsync<Problem>(Json, cancellation).ConfigureAwait(false)
                    : null;
            throw new QuoinException(
                status,
                problem?.Code ?? "bad_response",
                problem?.Detail ?? $"The server answered with status {status}.",
                problem?.Errors ?? []
            );
        }

        private sealed record Problem(string Code, string Detail, FieldError[] Errors);
    }

    internal sealed class ReferenceConverter : JsonConverterFactory
    {
        public override bool CanConvert(Type typeToConvert) => true;

        public override JsonConverter? CreateConverter(Type typeToConvert, JsonSerializerOptions options) =>
            (JsonConverter?)Activator.CreateInstance(typeof(Of<>).MakeGenericType(typeToConvert.GenericTypeArguments));

        private sealed class Of<T> : JsonConverter<Reference<T>>
            where T : Entry
        {
            public override Reference<T> Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
                reader.TokenType == JsonTokenType.String
                    ? new Reference<T>(reader.GetString()!)
                    : JsonSerializer.Deserialize<T>(ref reader, options)!;

            public override void Write(Utf8JsonWriter writer, Reference<T> value, JsonSerializerOptions options) =>
                writer.WriteStringValue(value.Id);
        }
    }
}
