using Quoin.Tests.Support;

namespace Quoin.Tests.Generation.Publishing;

public sealed class PublishingClientTests
{
    private const string Programs = "tests/Quoin.Tests/Generation/Publishing/Programs";

    private static Task<Sandbox> TypeScriptProjectAsync() =>
        TypeScriptProject.CreateAsync(Samples.Demanding, Programs, "--target", "react");

    [Fact]
    public async Task Only_a_call_that_can_meet_an_incomplete_entry_has_the_looser_type()
    {
        await using var project = await TypeScriptProjectAsync();

        (await project.TscAsync("--noEmit")).Succeeded();
    }

    [Theory]
    [InlineData("incomplete")]
    [InlineData("preview")]
    [InlineData("releases")]
    [InlineData("changes")]
    public async Task A_Node_program_publishes_through_the_generated_client(string part)
    {
        await using var project = await TypeScriptProjectAsync();
        var (_, api) = await project.ServeAsync();
        (await project.TscAsync("--noCheck")).Succeeded();

        (await project.NodeAsync("dist/client.js", part, api.Url, api.Token!, await project.TokenAsync("content:read"))).Succeeded();
    }

    [Fact]
    public async Task The_servers_answers_are_as_the_OpenAPI_document_says()
    {
        await using var project = await Sandbox.CreateAsync(Samples.Demanding);
        project.Copy(Programs);
        var (_, api) = await project.ServeAsync();

        (await project.NodeAsync("openapi.mjs", api.Url, api.Token!)).Succeeded();
    }

    [Fact]
    public async Task A_CSharp_program_publishes_through_the_generated_client()
    {
        await using var project = await Sandbox.CreateAsync(Samples.Demanding);
        project.Copy("tests/Quoin.Tests/Generation/Programs/csharp", "app");
        project.Copy(Programs, "app");
        var (_, api) = await project.ServeAsync();
        (await project.RunAsync("generate", "--target", "csharp", "--out", "app")).Succeeded();

        (await Child.RunAsync("dotnet", ["build", "-o", "out", "--disable-build-servers"], project.PathOf("app"))).Succeeded();

        Assert.Equal(
            """
            half T 0, unset True, 9 problems
            read back True, hidden True
            history create, or incomplete:True create:False
            refused restored_incomplete
            restored without at
            preview Salt by Ada, 2 for 1, long query 1
            discarded, so Sea
            singleton Site without owner, hidden True
            unpublished draft
            at once True, scheduled unpublish True
            taken back open
            release Spring, 0 problems, shows Lovelace
            published, reverted
            followed True, resumed True
            refused invalid_token

            """,
            (await Child.RunAsync("dotnet", ["out/App.dll", api.Url, api.Token!], project.PathOf("app"))).Succeeded().Out
        );
    }
}
