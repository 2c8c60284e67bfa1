using Quoin.Tests.Support;

namespace Quoin.Tests.Generation.Media;

public sealed class MediaClientTests
{
    private const string Programs = "tests/Quoin.Tests/Generation/Media/Programs";

    private static Task<Sandbox> TypeScriptProjectAsync() => TypeScriptProject.CreateAsync(Samples.Illustrated, Programs);

    [Fact]
    public async Task An_address_is_typed_as_an_asset_only_where_the_server_expands_it()
    {
        await using var project = await TypeScriptProjectAsync();

        (await project.TscAsync("--noEmit")).Succeeded();
    }

    [Theory]
    [InlineData("includes")]
    [InlineData("variants")]
    [InlineData("library")]
    [InlineData("privateFiles")]
    [InlineData("links")]
    [InlineData("live")]
    public async Task A_Node_program_handles_media_through_the_generated_client(string part)
    {
        await using var project = await TypeScriptProjectAsync();
        var (_, api) = await project.ServeAsync();
        (await project.TscAsync("--noCheck")).Succeeded();

        (await project.NodeAsync("dist/client.js", part, api.Url, api.Token!)).Succeeded();
    }

    [Fact]
    public async Task The_servers_answers_are_as_the_OpenAPI_document_says()
    {
        await using var project = await Sandbox.CreateAsync(Samples.Illustrated);
        project.Copy(Programs);
        project.Write(
            "described.mjs",
            File.ReadAllText(Repository.PathOf("tests/Quoin.Tests/Generation/Publishing/Programs/described.mjs"))
        );
        var (_, api) = await project.ServeAsync();

        (await project.NodeAsync("openapi.mjs", api.Url, api.Token!)).Succeeded();
    }

    [Fact]
    public async Task A_CSharp_program_handles_media_through_the_generated_client()
    {
        await using var project = await Sandbox.CreateAsync(Samples.Illustrated);
        project.Copy("tests/Quoin.Tests/Generation/Programs/csharp", "app");
        project.Copy(Programs, "app");
        var (_, api) = await project.ServeAsync();
        (await project.RunAsync("generate", "--target", "csharp", "--out", "app")).Succeeded();

        (await Child.RunAsync("dotnet", ["build", "-o", "out", "--disable-build-servers"], project.PathOf("app"))).Succeeded();

        Assert.Equal(
            """
            uploaded image/png 40x20, described Harbour sea
            plain True, not included True
            included True Harbour 40, nested 20, through a reference 40
            list 2 harbour.png https://other.example/a.pdf, word none True
            empty "" True, previewed Harbour
            written back True
            url ?w=10&h=10&fit=cover&focus=0.25,1&format=webp image/webp
            set ?w=10&h=10&fit=cover&focus=0.25,1 10w, ?w=20&h=20&fit=cover&focus=0.25,1 20w
            too large ?w=4096&h=1024&fit=cover
            foreign https://other.example/assets/a.png ""
            private NotFound OK OK
            links [Tides](/posts/tides), 1 use in body
            listed harbour.png, used in Author Post
            refused asset_in_use
            replaced 2, then asset_not_found

            """,
            (await Child.RunAsync("dotnet", ["out/App.dll", api.Url, api.Token!], project.PathOf("app"))).Succeeded().Out
        );
    }
}
