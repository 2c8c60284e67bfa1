using System.Text;
using Quoin.Schema;

namespace Quoin.Compose.Providers;

/// <summary>
/// Sits under every SDK and turns each way that a service can fail into a <see cref="ProviderException"/>. The SDKs
/// differ in what they retry, hide or ignore (an error inside a stream, say); from here they all behave alike.
/// </summary>
internal sealed class ProviderHandler(Endpoint endpoint) : DelegatingHandler(Shared)
{
    private const int LongestError = 64 * 1024;

    // A redirect would lead to an address that the user did not configure.
    private static readonly SocketsHttpHandler Shared = new()
    {
        AllowAutoRedirect = false,
        ConnectTimeout = TimeSpan.FromSeconds(15),
        PooledConnectionLifetime = TimeSpan.FromMinutes(5),
    };

    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        var response = await WatchAsync(
            endpoint,
            token => new ValueTask<HttpResponseMessage>(base.SendAsync(request, token)),
            cancellationToken
        );
        var body = new WatchedStream(
            await response.Content.ReadAsStreamAsync(cancellationToken),
            endpoint,
            looksForErrors: response.IsSuccessStatusCode
        );
        if (!response.IsSuccessStatusCode)
        {
            using (response)
            {
                var start = new byte[LongestError];
                var length = await body.ReadAtLeastAsync(start, start.Length, throwOnEndOfStream: false, cancellationToken);
                throw ProviderErrors.From(endpoint, (int)response.StatusCode, Encoding.UTF8.GetString(start, 0, length), response.Headers);
            }
        }

        var content = new StreamContent(body);
        content.Headers.ContentType = response.Content.Headers.ContentType;
        response.Content = content;
        return response;
    }

#pragma warning disable CA2215 // The base class would dispose the shared connections.
    protected override void Dispose(bool disposing) { }
#pragma warning restore CA2215

    private static async ValueTask<T> WatchAsync<T>(
        Endpoint endpoint,
        Func<CancellationToken, ValueTask<T>> step,
        CancellationToken cancellation
    )
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(endpoint.Silence);
        try
        {
            return await step(deadline.Token);
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested && !cancellation.IsCancellationRequested)
        {
            throw new ProviderException(
                "provider_stalled",
                $"{endpoint.Name} said nothing for {endpoint.Silence.TotalSeconds} seconds. QUOIN_LLM_TIMEOUT sets that limit.",
                isTransient: true
            );
        }
        catch (Exception error)
            when (error is HttpRequestException or IOException or OperationCanceledException && !cancellation.IsCancellationRequested)
        {
            var (address, cause) = (
                endpoint.Url.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped),
                endpoint.Redact(error.GetBaseException().Message).TrimEnd('.')
            );
            throw error is IOException
                ? ProviderException.CutShort($"The connection to {endpoint.Name} broke, and its reply was cut short.", isTransient: true)
                : new ProviderException(
                    "provider_unreachable",
                    $"{endpoint.Name} cannot be reached at {address}: {cause}. Check that it is up, and {endpoint.Service.UrlVariable}.",
                    isTransient: true
                );
        }
    }

    /// <summary>A response body that may not stall, break or report an error unnoticed.</summary>
    private sealed class WatchedStream(Stream inner, Endpoint endpoint, bool looksForErrors) : ReadOnlyStream
    {
        private readonly List<byte> line = [];
        private long total;

        public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            var count = await WatchAsync(endpoint, token => inner.ReadAsync(buffer, token), cancellationToken);
            if ((total += count) > Limits.ProviderResponseBytes)
                throw new ProviderException(
                    "reply_too_long",
                    $"{endpoint.Name} sent more than {Limits.ProviderResponseBytes >> 20} MB and was stopped."
                );
            if (looksForErrors && buffer.Length > 0)
                Scan(count == 0 ? "\n"u8 : buffer.Span[..count]);
            return count;
        }

        protected override void Dispose(bool disposing)
        {
            inner.Dispose();
            base.Dispose(disposing);
        }

        /// <summary>Every service streams one JSON record a line. In the model's own text a quote is escaped, so it cannot pass for the key.</summary>
        private void Scan(ReadOnlySpan<byte> bytes)
        {
            for (int end; (end = bytes.IndexOf((byte)'\n')) >= 0; bytes = bytes[(end + 1)..])
            {
                Keep(bytes[..end]);
                var record = System.Runtime.InteropServices.CollectionsMarshal.AsSpan(line);
                if (
                    record.IndexOf("\"error\""u8) >= 0
                    && Encoding.UTF8.GetString(record[Math.Max(0, record.IndexOf((byte)'{'))..]) is var json
                    && ProviderErrors.ErrorIn(json) is not null
                )
                    throw ProviderErrors.From(endpoint, 200, json);
                line.Clear();
            }
            Keep(bytes);
        }

        private void Keep(ReadOnlySpan<byte> bytes) => line.AddRange(bytes[..Math.Min(bytes.Length, LongestError - line.Count)]);
    }
}
