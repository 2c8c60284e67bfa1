using System.Text;
using System.Text.Json.Nodes;
using Quoin.Schema.Primitives;

namespace Quoin.Tests.Support;

internal sealed record Answer(int Status, string Body, HttpResponseMessage Response)
{
    public JsonNode Json => Support.Json.Of(Body);

    public string? Header(string name) =>
        Response.Headers.NonValidated.TryGetValues(name, out var values)
        || Response.Content.Headers.NonValidated.TryGetValues(name, out values)
            ? values.ToString()
            : null;

    public JsonNode Expect(int status)
    {
        Assert.True(Status == status, $"Expected {status}, got {Status}: {Body}");
        return Body.Length == 0 ? new JsonObject() : Json;
    }

    /// <summary>A problem document with this code and exactly these errors, each as "path code".</summary>
    public JsonNode Refused(int status, string code, params string[] errors)
    {
        var problem = Expect(status);
        Assert.Equal(("application/problem+json", status, code), (Header("Content-Type"), (int)problem["status"]!, problem.Text("code")));
        Assert.Equal(errors, problem.Items("errors").Select(error => $"{error["path"]} {error["code"]}"));
        return problem;
    }
}

internal sealed record ServerEvent(long Id, string Name, JsonNode Data);

internal sealed record ApiClient(string Url, string? Token)
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseCookies = false, AllowAutoRedirect = false })
    {
        Timeout = TimeSpan.FromMinutes(2),
    };

    public async Task<Answer> SendAsync(string method, string path, object? body = null, params (string Name, string Value)[] headers)
    {
        var response = await Http.SendAsync(Request(method, path, body, headers));
        return new Answer((int)response.StatusCode, await response.Content.ReadAsStringAsync(), response);
    }

    public async Task<JsonNode> GetAsync(string path) => (await SendAsync("GET", path)).Expect(200);

    public async Task<JsonNode> CreateAsync(string model, object body) =>
        (await SendAsync("POST", $"/api/content/{model}", body)).Expect(201);

    public async Task<JsonNode> UpdateAsync(string model, string id, object body) =>
        (await SendAsync("PATCH", $"/api/content/{model}/{id}", body)).Expect(200);

    public Task<JsonNode> ListAsync(string model, string query = "") => GetAsync($"/api/content/{model}?{query}");

    public Task<Answer> WhereAsync(string model, string where, string more = "") =>
        SendAsync("GET", $"/api/content/{model}?where={Uri.EscapeDataString(where)}&{more}");

    /// <summary>Returns as soon as the headers have come.</summary>
    public Task<HttpResponseMessage> OpenAsync(string method, string path, object? body, (string Name, string Value)[] headers) =>
        Http.SendAsync(Request(method, path, body, headers), HttpCompletionOption.ResponseHeadersRead);

    public async IAsyncEnumerable<ServerEvent> EventsAsync(
        string method,
        string path,
        object? body = null,
        params (string Name, string Value)[] headers
    )
    {
        using var response = await OpenAsync(method, path, body, [.. headers, ("Accept", "text/event-stream")]);
        if (response.Content.Headers.ContentType?.MediaType != "text/event-stream")
            Assert.Fail(await response.Content.ReadAsStringAsync());
        await foreach (
            var item in System.Net.ServerSentEvents.SseParser.Create(await response.Content.ReadAsStreamAsync()).EnumerateAsync()
        )
            yield return new ServerEvent(long.Parse(item.EventId!), item.EventType, Json.Of(item.Data));
    }

    private HttpRequestMessage Request(string method, string path, object? body, (string Name, string Value)[] headers)
    {
        var request = new HttpRequestMessage(new HttpMethod(method), Url + path)
        {
            Content =
                body as HttpContent
                ?? (
                    body is null
                        ? null
                        : new StringContent(body as string ?? JsonText.Write((JsonNode)body), Encoding.UTF8, "application/json")
                ),
        };
        if (Token is not null)
            request.Headers.Authorization = new("Bearer", Token);
        foreach (var (name, value) in headers)
            request.Headers.TryAddWithoutValidation(name, value);
        return request;
    }
}
