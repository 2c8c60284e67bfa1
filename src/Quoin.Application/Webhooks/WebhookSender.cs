using System.Security.Cryptography;
using System.Text;
using Microsoft.Extensions.Logging;
using Quoin.Application.Hosting;

namespace Quoin.Application.Webhooks;

/// <summary>Delivers the outbox, at least once. Each receiver has a loop of its own, so a slow one holds up no other.</summary>
internal sealed class WebhookSender(Outbox outbox, Receivers receivers, IReadOnlyList<Webhook> webhooks, ILogger log) : IDisposable
{
    private const int DeliveriesPerClaim = 16;

    private static readonly TimeSpan ShortestPause = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan AnswerTime = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan Lease = AnswerTime + TimeSpan.FromSeconds(5);

    /// <summary>The waits between attempts: quick for a blip, and about three days in all.</summary>
    private static readonly TimeSpan[] Backoff =
    [
        .. new[] { 1, 5, 30, 300, 1800, 7200, 18_000, 36_000, 86_400, 86_400 }.Select(seconds => TimeSpan.FromSeconds(seconds)),
    ];

    private readonly HttpClient http = new(
        new SocketsHttpHandler { AllowAutoRedirect = false, PooledConnectionLifetime = TimeSpan.FromMinutes(5) }
    )
    {
        Timeout = AnswerTime,
    };

    /// <summary>As the Standard Webhooks specification says.</summary>
    public static string Sign(byte[] key, string id, long timestamp, string payload) =>
        $"v1,{Convert.ToBase64String(HMACSHA256.HashData(key, Encoding.UTF8.GetBytes($"{id}.{timestamp}.{payload}")))}";

    public Task RunAsync(Pace pace, CancellationToken stopping) =>
        Task.WhenAll(
            webhooks.Select(webhook =>
            {
                var pause = new Pause(pace, ShortestPause, () => outbox.UntilDueAsync(webhook.Url));
                return BackgroundLoop.RunAsync("Sending webhooks", pause, () => DeliverDueAsync(webhook), log, stopping);
            })
        );

    public void Dispose() => http.Dispose();

    /// <summary>Whether there were any.</summary>
    private async Task<bool> DeliverDueAsync(Webhook webhook)
    {
        var due = await outbox.ClaimAsync(webhook.Url, DeliveriesPerClaim, Lease);
        await Task.WhenAll(due.Select(delivery => DeliverAsync(webhook, delivery)));
        return due.Count > 0;
    }

    private async Task DeliverAsync(Webhook webhook, Delivery delivery)
    {
        var (id, timestamp) = ($"msg_{delivery.Id}", DateTimeOffset.UtcNow.ToUnixTimeSeconds());
        using var request = new HttpRequestMessage(HttpMethod.Post, webhook.Url)
        {
            Content = new StringContent(delivery.Payload, Encoding.UTF8, "application/json"),
            Headers =
            {
                { "webhook-id", id },
                { "webhook-timestamp", $"{timestamp}" },
                { "webhook-signature", Sign(webhook.Key, id, timestamp, delivery.Payload) },
                { "User-Agent", "Quoin" },
            },
        };

        int? status = null;
        string? error;
        try
        {
            using var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
            status = (int)response.StatusCode;
            error = response.IsSuccessStatusCode ? null : $"The receiver answered {status}.";
        }
        catch (Exception failure) when (failure is HttpRequestException or OperationCanceledException)
        {
            error =
                failure is OperationCanceledException
                    ? $"The receiver did not answer within {AnswerTime.TotalSeconds} seconds."
                    : failure.GetBaseException().Message;
        }

        if (status == 410 && webhook.DisablesOnGone)
        {
            await receivers.DisableAsync(webhook.Url);
            await outbox.RecordAsync(delivery, status, error, retryIn: TimeSpan.Zero);
            log.Failed(
                $"The receiver of {id}, at {new Uri(webhook.Url).Host},",
                "disabled",
                "It answered 410, and is off until an admin turns it on."
            );
            return;
        }

        // 410 Gone is how a receiver asks not to be tried again.
        var retries = error is not null && status != 410 && delivery.Attempts < Backoff.Length;
        await outbox.RecordAsync(
            delivery,
            status,
            error,
            retries ? Backoff[delivery.Attempts] * (1 + (Random.Shared.NextDouble() / 10)) : null
        );
        if (error is not null)
            log.Failed($"The webhook {id}", retries ? "will_retry" : "given_up", error);
    }
}
