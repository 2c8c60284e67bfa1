using Quoin.Tests.Support;

namespace Quoin.Tests.Operations;

public sealed class SiteSettingTests
{
    private const string NoAddress = "Expected an http:// or https:// address, such as https://example.com, or \"env:NAME\".";
    private const string HasQuery = "Has a query or a fragment. Put that in the model's @preview path.";

    [Theory]
    [InlineData("{}", "null")]
    [InlineData("""{"site":{"url":"https://Example.com/"}}""", """{"url":"https://example.com"}""")]
    [InlineData("""{"site":{"url":"env:SITE"}}""", """{"url":"http://localhost:4321/my%20docs"}""")]
    public async Task Only_those_who_are_signed_in_are_told_the_site(string settings, string expected)
    {
        await using var project = await Sandbox.CreateAsync("model A { a: Int }", syncs: false);
        project.Write("quoin.json", settings);
        project.Write(".env", "SITE=\"http://localhost:4321/my docs/\"");
        var (server, api) = await project.DevAsync();
        var nobody = api with { Token = null };
        var entered = await nobody.SendAsync("GET", (await server.WaitForAsync(@"(/studio/enter/\w+)\s")).Groups[1].Value);

        var session = await nobody.SendAsync("GET", "/api/session", null, ("Cookie", entered.Header("Set-Cookie")!.Split(';')[0]));

        session.Expect(200)["site"].Is(expected);
        (await nobody.GetAsync("/api/session"))["site"].Is("null");
    }

    [Fact]
    public async Task An_address_that_cannot_take_a_path_stops_the_server()
    {
        await using var project = await Sandbox.CreateAsync("model A { a: Int }");
        (string Site, string Problem)[] cases =
        [
            ("\"https://example.com\"", "site: Expected an object with url, got the string \"https://example.com\"."),
            ("{}", "site.url: Is required."),
            ("""{"url":"example.com"}""", $"site.url: {NoAddress}"),
            ("""{"url":"/blog"}""", $"site.url: {NoAddress}"),
            ("""{"url":"javascript:alert(1)"}""", $"site.url: {NoAddress}"),
            (
                """{"url":"https://ada:hush@example.com"}""",
                "site.url: Has a user name or a password, which every editor would see. Remove it."
            ),
            ("""{"url":"https://example.com/?"}""", $"site.url: {HasQuery}"),
            ("""{"url":"https://example.com/#top"}""", $"site.url: {HasQuery}"),
            ("""{"url":"env:NO_SUCH_SITE"}""", "site.url: Names the variable NO_SUCH_SITE, which is not set."),
        ];

        foreach (var (site, problem) in cases)
        {
            project.Write("quoin.json", $$"""{"site":{{site}}}""");
            (await project.RunAsync("serve", "--port", "0")).FailedWith($"quoin.json is not valid: {problem}");
        }
    }
}
