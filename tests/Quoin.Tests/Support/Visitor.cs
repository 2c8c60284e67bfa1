namespace Quoin.Tests.Support;

/// <summary>Someone who has opened a public app's page, and is known by nothing but its cookie.</summary>
internal sealed class Visitor(ApiClient anonymous, string cookie)
{
    public static async Task<Visitor> ArriveAsync(ApiClient server, string model)
    {
        var anonymous = server with { Token = null };
        return new Visitor(anonymous, (await anonymous.SendAsync("GET", $"/api/apps/{model}")).Header("Set-Cookie")!.Split(';')[0]);
    }

    public Task<Answer> SendAsync(string method, string path, string? body = null) =>
        anonymous.SendAsync(method, path, body, ("Cookie", cookie), ("X-Quoin-Csrf", "1"));
}
