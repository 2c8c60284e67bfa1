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
}
