using Quoin.Tests.Support;

namespace Quoin.Tests.Secrecy;

/// <summary>A caller's credentials: a token, a cookie or neither.</summary>
internal sealed record Client(ApiClient Api, string Cookie = "")
{
    public Task<Answer> SendAsync(string method, string path, string? body = null, params (string Name, string Value)[] headers) =>
        Api.SendAsync(method, path, body, [.. headers, ("Cookie", Cookie), ("X-Quoin-Csrf", "1")]);

    public Task<HttpResponseMessage> OpenAsync(string method, string path, params (string Name, string Value)[] headers) =>
        Api.OpenAsync(method, path, body: null, [.. headers, ("Cookie", Cookie)]);
}
