using System.Collections.Concurrent;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Quoin.Tests.Support;

namespace Quoin.Tests.Operations;

/// <summary>What the places where Quoin runs expect of it.</summary>
public sealed class PlatformTests
{
    private const string Schema = "model Post { title: String }";

    [Fact]
    public async Task The_containers_command_listens_on_PORT()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The container's command needs sh.");
        string[] Instruction(string name) =>
            JsonSerializer.Deserialize<string[]>(
                File.ReadLines(Repository.PathOf("Dockerfile")).Single(line => line.StartsWith(name))[name.Length..]
            )!;
        var command = Instruction("ENTRYPOINT")
            .Concat(Instruction("CMD"))
            .Select(word => word.Replace("/opt/quoin/quoin", $"'{Repository.Executable}'").Replace("0.0.0.0", "127.0.0.1"))
            .ToArray();
        await using var project = await Sandbox.CreateAsync(Schema);
        project.Environment["PORT"] = $"{PostgresServer.FreePort()}";

        var listening = await project.StartProgram(command[0], command[1..]).WaitForAsync(@"on http://127.0.0.1:(\d+)\s");

        Assert.Equal(project.Environment["PORT"], listening.Groups[1].Value);
    }

    [Fact]
    public async Task Dev_sees_a_save_of_a_schema_that_is_a_link()
    {
        await using var project = await Sandbox.CreateAsync(Schema, syncs: false);
        File.Move(project.PathOf(Sandbox.Laizy), project.PathOf("../elsewhere.laizy"));
        File.CreateSymbolicLink(project.PathOf(Sandbox.Laizy), "../../elsewhere.laizy");
        var (_, api) = await project.DevAsync();

        project.Write("../elsewhere.laizy", $"{Schema} model Tag {{ name: String }}");

        await Eventually.TrueAsync(async () => (await api.SendAsync("GET", "/api/content/Tag")).Status == 200);
    }

    [Theory]
    [InlineData(null, "s3.test/media/site/")]
    [InlineData("false", "media.s3.test/site/")]
    public async Task S3_is_reached_with_a_web_identity_and_in_either_style(string? isPathStyle, string start)
    {
        const string Credentials = """
            <AssumeRoleWithWebIdentityResponse xmlns="https://sts.amazonaws.com/doc/2011-06-15/"><AssumeRoleWithWebIdentityResult><Credentials>
            <AccessKeyId>ASSUMED</AccessKeyId><SecretAccessKey>s</SecretAccessKey><SessionToken>t</SessionToken><Expiration>2099-01-01T00:00:00Z</Expiration>
            </Credentials></AssumeRoleWithWebIdentityResult></AssumeRoleWithWebIdentityResponse>
            """;
        var stored = new ConcurrentQueue<(string Address, string Signature)>();

        // As the HTTP proxy it is sent every host's requests, so no name has to resolve.
        await using var amazon = await LoopbackServer.StartAsync(async http =>
        {
            await http.Request.Body.CopyToAsync(Stream.Null);
            if (http.Request.Host.Host == "sts.test")
                await http.Response.WriteAsync(Credentials);
            else if (http.Request.Method == "PUT")
                stored.Enqueue(($"{http.Request.Host}{http.Request.Path}", http.Request.Headers.Authorization.ToString()));
            else
                http.Response.StatusCode = 404;
        });
        await using var project = await Sandbox.CreateAsync(Schema);
        project.Write("identity", "a.b.c");
        var settings = new Dictionary<string, string?>
        {
            ["QUOIN_ASSETS"] = "s3://media/site",
            ["QUOIN_S3_PATH_STYLE"] = isPathStyle,
            ["AWS_ENDPOINT_URL_S3"] = "http://s3.test",
            ["AWS_ENDPOINT_URL_STS"] = "http://sts.test",
            ["AWS_REGION"] = "eu-west-1",
            ["AWS_ROLE_ARN"] = "arn:aws:iam::123456789012:role/site",
            ["AWS_WEB_IDENTITY_TOKEN_FILE"] = project.PathOf("identity"),
            ["AWS_EC2_METADATA_DISABLED"] = "true",
            ["http_proxy"] = amazon.Url,
            ["https_proxy"] = amazon.Url,
            ["no_proxy"] = "127.0.0.1",
        };
        foreach (var (name, value) in settings)
            project.Environment[name] = value ?? "";
        var (_, api) = await project.ServeAsync();

        (await api.SendAsync("POST", "/api/assets?filename=a.txt", "text")).Expect(201);

        Assert.StartsWith(start, stored.Single().Address);
        Assert.Contains("Credential=ASSUMED/", stored.Single().Signature);
        Assert.All(["SSO", "SSOOIDC"], name =>
            Assert.True(File.Exists(Path.Combine(Path.GetDirectoryName(Repository.Executable)!, $"AWSSDK.{name}.dll")))
        );
    }
}
