using System.Text.Json.Nodes;
using Quoin.Application;
using Quoin.Application.Access;
using Quoin.Tests.Support;

namespace Quoin.Tests.Secrecy;

/// <summary>The executable serving the marked project, a client for each role, and the ids of what has been planted.</summary>
internal sealed class Scene : IAsyncDisposable
{
    /// <summary>A time that no schedule reaches while the test runs.</summary>
    public const string FarOff = "2999-01-01T00:00:00Z";

    public static readonly string EditorEmail = $"{Marks.TextOf(Mark.StaffEmail)}@example.com";

    private Sandbox project = null!;
    private LoopbackServer receiver = null!;
    private ProjectStore store = null!;

    public Marks Marks { get; } = new();

    public FakeLlm Llm { get; private set; } = null!;

    public Child Server { get; private set; } = null!;

    public Dictionary<Role, Client> Clients { get; } = [];

    public Client Admin => Clients[Role.Admin];

    public List<PlantedEntry> Entries { get; } = [];

    public List<string> Jobs { get; } = [];

    /// <summary>Apart from the others, since following it would never end.</summary>
    public string RunningJob { get; set; } = "";

    public List<string> ShareKeys { get; } = [];

    /// <summary>An open, a scheduled, a published, a failed and a deleted one.</summary>
    public List<string> Releases { get; } = [];

    /// <summary>Where the change feed stood before anything was planted.</summary>
    public string FirstPosition { get; private set; } = "";

    public string DraftSavePosition { get; set; } = "";

    public PlantedAssets Assets { get; set; } = null!;

    /// <summary>The last part of a path, by the path before it.</summary>
    public Dictionary<string, string> Ids { get; } = [];

    public static async Task<Scene> StartAsync(Engine engine)
    {
        var scene = new Scene { project = await Sandbox.CreateAsync(MarkedProject.Schema("purged"), engine) };
        scene.receiver = await LoopbackServer.StartAsync(_ => Task.CompletedTask);
        scene.Llm = await FakeLlm.StartAsync();
        Mishaps.Arm(scene.Llm);
        MarkedProject.Write(scene.project, scene.Llm, scene.receiver.Url);
        scene.Marks.Add(Mark.ProviderKey, FakeLlm.Key);
        scene.Marks.Add(Mark.ProviderError, Mishaps.RefusalWords);
        scene.Marks.Add(Mark.WebhookSecret, MarkedProject.WebhookKey.TrimEnd('='));

        (scene.Server, var admin) = await scene.project.ServeAsync();
        scene.store = await ProjectStore.OpenAsync(scene.project.Database, []);
        await scene.AdmitAsync(admin);
        scene.FirstPosition = $"{await FeedStream.PresentAsync(scene.Clients[Role.ReadToken])}";
        return scene;
    }

    /// <summary>A visitor has six jobs a minute, and a request that is turned away for that would show nothing.</summary>
    public async Task<Answer> SendAsync(Client client, Probe probe)
    {
        if (FeedStream.IsAskedBy(probe))
            return await (await FeedStream.OpenAsync(client, probe)).ReadToPresentAsync();

        var answer = await client.SendAsync(probe.Method, probe.Path, probe.Body, probe.Headers);
        if (!answer.Body.Contains("rate_limited"))
            return answer;

        await store.Database.WriteAsync(session => session.ExecuteAsync("DELETE FROM quoin_attempts"));
        return await client.SendAsync(probe.Method, probe.Path, probe.Body, probe.Headers);
    }

    public async Task<Client> NewVisitorAsync() => WithCookieOf(await Clients[Role.Anonymous].SendAsync("GET", "/api/apps/Deck"));

    public async Task<Client> NewTokenAsync(string scope)
    {
        var created = (await Admin.SendAsync("POST", "/api/tokens", $$"""{"scopes":["{{scope}}"]}""")).Expect(201);
        Ids["/api/tokens"] = created.Id();
        MarkCredential(created.Text("token"));
        return new Client(Admin.Api with { Token = created.Text("token") });
    }

    /// <summary>No route gives it, so it comes from the database.</summary>
    public async Task<string> SecretOfAsync(string asset) =>
        Assert.Single(
            await store.Database.ReadAsync(session =>
                session.ListAsync(rows => rows.Text(0), "SELECT secret FROM quoin_asset_details WHERE name = $1", asset)
            )
        );

    public async Task SyncAsync(string schema)
    {
        var files = Sandbox.FilesOf(schema).Select(file => new JsonObject { ["path"] = file.Path, ["text"] = file.Text });
        var request = new JsonObject { ["files"] = new JsonArray([.. files]), ["force"] = true };
        (await Admin.SendAsync("POST", "/api/schema/apply", request.ToJsonString())).Expect(200);
    }

    public async ValueTask DisposeAsync()
    {
        await store.DisposeAsync();
        await project.DisposeAsync();
        await receiver.DisposeAsync();
        await Llm.DisposeAsync();
    }

    private async Task AdmitAsync(ApiClient admin)
    {
        MarkCredential(admin.Token!);
        Clients[Role.Admin] = new Client(admin);
        Clients[Role.Anonymous] = new Client(admin with { Token = null });
        Clients[Role.Visitor] = await NewVisitorAsync();
        Clients[Role.ComposeToken] = await NewTokenAsync("compose");
        Clients[Role.ReadToken] = await NewTokenAsync("content:read");
        Clients[Role.PreviewToken] = await NewTokenAsync("content:preview");
        Clients[Role.WriteToken] = await NewTokenAsync("content:write");

        var account = $$"""{"email":"{{EditorEmail}}","password":"{{Marks.TextOf(Mark.Password)}}"}""";
        Ids["/api/users"] = (await Admin.SendAsync("POST", "/api/users", account)).Expect(201).Id();
        Clients[Role.Editor] = WithCookieOf(await Clients[Role.Anonymous].SendAsync("POST", "/api/session", account));

        var minted = (await Clients[Role.Editor].SendAsync("POST", "/api/preview-tokens")).Expect(201).Text("token");
        MarkCredential(minted);
        Clients[Role.MintedPreviewToken] = new Client(admin with { Token = minted });
    }

    private Client WithCookieOf(Answer answer)
    {
        var cookie = answer.Header("Set-Cookie")!.Split(';')[0];
        MarkCredential(cookie.Split('=', 2)[1]);
        return Clients[Role.Anonymous] with { Cookie = cookie };
    }

    private void MarkCredential(string secret)
    {
        Marks.Add(Mark.Credential, secret);
        Marks.Add(Mark.Credential, Secrets.Hash(secret));
    }
}

/// <param name="Hides">Set where even the entry's being there is a secret.</param>
internal sealed record PlantedEntry(string Model, string Id, Mark? Hides = null)
{
    public string Path => $"/api/content/{Model}/{Id}";

    public string InRelease(string action = "publish") => $$"""{"model":"{{Model}}","id":"{{Id}}","action":"{{action}}"}""";
}
