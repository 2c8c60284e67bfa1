namespace Quoin.Client.Publishing
{
    /// <param name="Type">"changed", "removed" or "reset". A reset has no id, and no model where everything is to be read again.</param>
    public sealed record Change(long Position, string Type, string? Model, string? Id);

    public sealed record ChangePage(IReadOnlyList<Change> Items, long Position);

    /// <summary>The server's events, resumed after a broken or silent connection.</summary>
    internal static class ChangeStream
    {
        /// <summary>The server sends a comment every 15 seconds, so this is three that went missing.</summary>
        private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(45);

        public static async IAsyncEnumerable<Change> FollowAsync(
            Connection connection,
            long? position,
            [EnumeratorCancellation] CancellationToken cancellation
        )
        {
            for (var failures = 0; ; failures++)
            {
                var events = ReadAsync(connection, position, cancellation).GetAsyncEnumerator(cancellation);
                await using (events.ConfigureAwait(false))
                {
                    while (await HasNextAsync(events, cancellation).ConfigureAwait(false))
                    {
                        var (name, change) = events.Current;
                        if (name == "ready")
                            (position, failures) = (position ?? change.Position, 0);
                        if (name != "message")
                            continue;
                        position = change.Position;
                        yield return change;
                    }
                }

                // Chance spreads out the clients that one outage has hit together.
                var seconds = Math.Min(0.25 * Math.Pow(2, failures), 15) * (1 + Random.Shared.NextDouble());
                await Task.Delay(TimeSpan.FromSeconds(seconds), cancellation).ConfigureAwait(false);
            }
        }

        private static async Task<bool> HasNextAsync(IAsyncEnumerator<(string, Change)> events, CancellationToken cancellation)
        {
            try
            {
                return await events.MoveNextAsync().ConfigureAwait(false);
            }
            catch (Exception failure) when (IsOutage(failure))
            {
                cancellation.ThrowIfCancellationRequested();
                return false;
            }
        }

        /// <summary>While a server restarts, its proxy can answer with any status, but not with Quoin's codes.</summary>
        private static bool IsOutage(Exception failure) =>
            failure is HttpRequestException or IOException or OperationCanceledException
            || failure
                is QuoinException { Status: 408 or 429 or >= 500 }
                    or QuoinException { Code: "bad_response", Status: not (401 or 403) };

        private static async IAsyncEnumerable<(string Name, Change Data)> ReadAsync(
            Connection connection,
            long? position,
            [EnumeratorCancellation] CancellationToken cancellation
        )
        {
            using var silence = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            using var request = connection.Request(HttpMethod.Get, "api/changes");
            request.Headers.Accept.ParseAdd("text/event-stream");
            if (position is not null)
                request.Headers.Add("Last-Event-ID", $"{position}");

            silence.CancelAfter(LongestSilence);
            using var response = await connection
                .OpenAsync(request, HttpCompletionOption.ResponseHeadersRead, silence.Token)
                .ConfigureAwait(false);
            using var reader = new StreamReader(await response.Content.ReadAsStreamAsync(silence.Token).ConfigureAwait(false));
            var (name, data) = ("message", "");
            while (await reader.ReadLineAsync(silence.Token).ConfigureAwait(false) is { } line)
            {
                if (line.Split(':', 2) is ["event", var named])
                    name = named.Trim();
                else if (line.Split(':', 2) is ["data", var json])
                    data = json;
                else if (line is "" && data is not "")
                {
                    // The time that the caller takes over a change is no silence of the server's.
                    silence.CancelAfter(Timeout.InfiniteTimeSpan);
                    yield return (name, JsonSerializer.Deserialize<Change>(data, Connection.Json)!);
                    (name, data) = ("message", "");
                }
                silence.CancelAfter(LongestSilence);
            }
        }
    }
}
