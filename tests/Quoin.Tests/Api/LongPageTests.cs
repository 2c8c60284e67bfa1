using System.Net.Http.Headers;
using Quoin.Tests.Support;

namespace Quoin.Tests.Api;

/// <summary>A page that is too long for the socket's buffers is still being read from the database when a sync comes.</summary>
public sealed class LongPageTests
{
    private const string Schema = "model A { title: String  body: String }";
    private const int Entries = 40;

    private static async Task<string> ReadAcrossAsync(Site site, string nextSchema)
    {
        for (var i = 0; i < Entries; i++)
            await site.Admin.CreateAsync("A", $$"""{"title":"t","body":"{{new string('x', 900_000)}}"}""");
        using var http = new HttpClient
        {
            DefaultRequestHeaders = { Authorization = new AuthenticationHeaderValue("Bearer", site.Admin.Token) },
        };
        using var response = await http.GetAsync($"{site.Admin.Url}/api/content/A?draft=true", HttpCompletionOption.ResponseHeadersRead);

        await site.SyncAsync(nextSchema);
        return await response.Content.ReadAsStringAsync();
    }

    [Theory, BothEngines]
    public async Task It_ends_whole_when_a_field_is_added(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);

        var page = Json.Of(await ReadAcrossAsync(site, Schema.Replace("}", "added: Int }")));

        Assert.Equal(Enumerable.Repeat("t", Entries), page.Items().Select(entry => entry.Text("title")));
    }

    [Theory, BothEngines]
    public async Task It_breaks_off_and_does_not_mix_two_schemas_when_a_field_is_renamed(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);

        await Assert.ThrowsAsync<HttpRequestException>(() =>
            ReadAcrossAsync(site, """model A { name: String { renamedFrom: "title" }  body: String }""")
        );
    }
}
