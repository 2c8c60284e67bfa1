using System.Text;
using System.Text.Json.Nodes;
using Quoin.Cli.Output;
using Quoin.Content;
using Quoin.Content.Conversion;
using Quoin.Content.Migrations;
using Quoin.Content.Migrations.Planning;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Cli.Syncing;

internal sealed class RemoteSync : ISyncTarget
{
    // A conversion takes as long as it takes.
    private readonly HttpClient http = new(new SocketsHttpHandler { AllowAutoRedirect = false, ConnectTimeout = TimeSpan.FromSeconds(15) })
    {
        Timeout = Timeout.InfiniteTimeSpan,
    };
    private readonly string server;

    public RemoteSync(string url, string? token)
    {
        if (!Uri.TryCreate(url.TrimEnd('/') + "/", UriKind.Absolute, out var address) || address.Scheme is not ("http" or "https"))
            throw Refused("QUOIN_URL is not an http:// or https:// address.");
        if (token is null || token.Any(c => c is < '!' or > '~'))
            throw Refused(
                "QUOIN_URL is set, so sync acts on that server and needs QUOIN_TOKEN. Create one there with \"quoin token create --scope admin\"."
            );

        http.BaseAddress = address;
        http.DefaultRequestHeaders.Authorization = new("Bearer", token);
        server = address.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);
    }

    public async Task<Plan> PlanAsync(SyncRequest request) => ToPlan(await SendAsync("plan", BodyOf(request), $"Planning on {server}"));

    public async Task<Plan> ApplyAsync(SyncRequest request, Plan plan, Impact accepted)
    {
        var body = BodyOf(request);
        (body["baseVersion"], body["accept"]) = (plan.BaseVersion, accepted.ToString().ToLowerInvariant());
        return ToPlan(await SendAsync("apply", body, $"Applying on {server}"));
    }

    public async Task<JsonArray> HistoryAsync() =>
        (await SendAsync("history", null, $"Asking {server}"))["items"]?.DeepClone() as JsonArray ?? throw NotQuoin();

    public ValueTask DisposeAsync()
    {
        http.Dispose();
        return ValueTask.CompletedTask;
    }

    private static JsonObject BodyOf(SyncRequest request) =>
        request switch
        {
            // A server of an earlier release refuses a key that it does not know.
            SyncRequest.To { Revives: true } to => new() { ["files"] = FilesOf(to), ["revive"] = true },
            SyncRequest.To to => new() { ["files"] = FilesOf(to) },
            SyncRequest.Undo => new() { ["undo"] = true },
            _ => new() { ["purge"] = true },
        };

    private static JsonArray FilesOf(SyncRequest.To request) =>
        [.. request.Sources.Select(file => new JsonObject { ["path"] = file.Path, ["text"] = file.Text })];

    private Plan ToPlan(JsonObject answer) =>
        answer.ContainsKey("operations") && Plan.FromJson(answer) is { } plan ? plan : throw NotQuoin();

    private Task<JsonObject> SendAsync(string route, JsonObject? body, string step) =>
        ProgressDisplay.ShowAsync(async progress =>
        {
            progress(new Progress(step));
            try
            {
                using var response = await (
                    body is null
                        ? http.GetAsync($"api/schema/{route}")
                        : http.PostAsync($"api/schema/{route}", new StringContent(JsonText.Write(body), Encoding.UTF8, "application/json"))
                );
                var answer = response.Content.Headers.ContentType?.MediaType is "application/json" or "application/problem+json"
                    ? JsonText.Parse(await response.Content.ReadAsByteArrayAsync(), "The server's answer") as JsonObject
                    : null;
                if (answer is null)
                    throw NotQuoin($" (status {(int)response.StatusCode})");

                // A plan that was not applied comes back inside the problem.
                if (response.IsSuccessStatusCode || answer.ContainsKey("operations"))
                    return answer;
                throw Refused($"{server} answered {(int)response.StatusCode}: {Wording.Printable(answer["detail"].AsText())}");
            }
            catch (Exception error) when (error is HttpRequestException or TaskCanceledException)
            {
                throw Refused(
                    $"{server} cannot be reached: {error.GetBaseException().Message.TrimEnd('.')}. "
                        + (
                            route == "apply"
                                ? "The sync was applied wholly or not at all; run it again to see which."
                                : "Check that it is running, and QUOIN_URL."
                        )
                );
            }
        });

    private QuoinException NotQuoin(string detail = "") =>
        Refused($"{server} did not answer like a Quoin server{detail}. Check QUOIN_URL.");

    private static QuoinException Refused(string message) => new(Failure.Unavailable, "remote_sync_failed", message);
}
