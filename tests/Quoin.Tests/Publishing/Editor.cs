using System.Text.Json.Nodes;
using Quoin.Tests.Support;

namespace Quoin.Tests.Publishing;

/// <summary>The requests of these tests, for one collection.</summary>
internal sealed record Editor(ApiClient Api, string Model = "Post")
{
    public static string[] Problems(JsonNode answer, string key = "_problems") =>
        [.. answer.Items(key).Select(problem => $"{problem["path"]} {problem["code"]}")];

    public Task<Answer> SendAsync(string method, string rest, object? body = null, params (string, string)[] headers) =>
        Api.SendAsync(method, $"/api/content/{Model}{rest}", body, headers);

    public async Task<JsonNode> ReadAsync(string rest) => (await SendAsync("GET", rest)).Expect(200);

    public async Task<string> CreateAsync(string body) => (await Api.CreateAsync(Model, body)).Id();

    public async Task<string> CreateLiveAsync(string body) => await CreateAsync(body[..^1] + ""","_status":"published"}""");

    public async Task<JsonNode> BeginAsync(string body) => (await SendAsync("POST", "?incomplete=true", body)).Expect(201);

    public async Task<JsonNode> TypeAsync(string id, object body) => (await SendAsync("PATCH", $"/{id}?incomplete=true", body)).Expect(200);

    public async Task<JsonNode> DraftAsync(string id, string body) => (await SendAsync("PATCH", $"/{id}?draft=true", body)).Expect(200);

    public async Task<JsonNode> PublishAsync(string id) => (await SendAsync("POST", $"/{id}/publish")).Expect(200);

    public async Task<string> TextAsync(string id, string field, string query = "") => (await ReadAsync($"/{id}?{query}")).Text(field);

    /// <summary>One field of each entry of a list, with commas between them.</summary>
    public async Task<string> ListAsync(string field, string query, string? where = null) =>
        string.Join(',', (await ReadAsync($"?{query}{(where is null ? "" : $"&where={Uri.EscapeDataString(where)}")}")).Pluck(field));

    public async Task<string> HistoryAsync(string id) =>
        string.Join(", ", (await ReadAsync($"/{id}/revisions")).Items().Select(revision => $"{revision["rev"]} {revision["action"]}"));

    /// <param name="entries">Ids, with a "-" before those to unpublish.</param>
    public JsonObject ReleaseOf(params string[] entries) =>
        new()
        {
            ["name"] = "Launch",
            ["entries"] = new JsonArray([
                .. entries.Select(id => new JsonObject
                {
                    ["model"] = Model,
                    ["id"] = id.TrimStart('-'),
                    ["action"] = id[0] == '-' ? "unpublish" : "publish",
                }),
            ]),
        };

    public async Task<JsonNode> PinAsync(params string[] entries) =>
        (await Api.SendAsync("POST", "/api/releases", ReleaseOf(entries))).Expect(201);

    public Task<Answer> ReleaseAsync(JsonNode release, string verb = "publish") =>
        Api.SendAsync("POST", $"/api/releases/{release.Id()}/{verb}");
}
