namespace Quoin.Client
{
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
                Modifiers = { type => type.Properties.ToList().ForEach(property => property.IsRequired = false), IncludedAssets.Attach },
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

        /// <summary>A token that may preview and writes nothing, for an hour or for less.</summary>
        public Task<PreviewToken> PreviewTokenAsync(TimeSpan? expiresIn = null, CancellationToken cancellation = default) =>
            SendAsync<PreviewToken>(
                HttpMethod.Post,
                "api/preview-tokens",
                JsonContent.Create(new { expiresIn = (long?)expiresIn?.TotalSeconds }, options: Json),
                null,
                cancellation
            );

        /// <summary>What has happened after a position, or without one only the present position. Ask again until it has no items.</summary>
        public Task<ChangePage> ChangesAsync(long? after = null, int? limit = null, CancellationToken cancellation = default) =>
            SendAsync<ChangePage>(HttpMethod.Get, $"api/changes{Parameters(("after", after), ("limit", limit))}", null, null, cancellation);

        /// <summary>Each change after a position, or from when the loop has connected. It outlasts outages, and throws if the server refuses.</summary>
        public IAsyncEnumerable<Change> FollowAsync(long? after = null, CancellationToken cancellation = default) =>
            ChangeStream.FollowAsync(this, after, cancellation);

        internal static string Parameters(params (string Name, object? Value)[] parameters) =>
            "?"
            + string.Join(
                "&",
                parameters.Where(pair => pair.Value is not null).Select(pair => $"{pair.Name}={Uri.EscapeDataString($"{pair.Value}")}")
            );

        internal async Task<T> SendAsync<T>(
            HttpMethod method,
            string path,
            HttpContent? body,
            long? ifRevision,
            CancellationToken cancellation
        )
        {
            using var request = Request(method, path);
            request.Content = body;
            if (ifRevision is not null)
                request.Headers.IfMatch.Add(new EntityTagHeaderValue($"\"{ifRevision}\""));

            using var response = await OpenAsync(request, HttpCompletionOption.ResponseContentRead, cancellation).ConfigureAwait(false);
            return (int)response.StatusCode == 204
                ? default!
                : (await response.Content.ReadFromJsonAsync<T>(Json, cancellation).ConfigureAwait(false))!;
        }

        // Without its closing slash, a base address would lose the last part of its path.
        internal HttpRequestMessage Request(HttpMethod method, string path) =>
            new(method, $"{http.BaseAddress?.AbsoluteUri.TrimEnd('/')}/{path}")
            {
                Headers = { Authorization = new("Bearer", apiToken.Trim()) },
            };

        internal async Task<HttpResponseMessage> OpenAsync(
            HttpRequestMessage request,
            HttpCompletionOption completion,
            CancellationToken cancellation
        )
        {
            var response = await http.SendAsync(request, completion, cancellation).ConfigureAwait(false);
            if (response.IsSuccessStatusCode)
                return response;

            using var refusal = response;
            var status = (int)response.StatusCode;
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
}
