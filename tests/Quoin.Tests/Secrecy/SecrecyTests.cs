using Quoin.Server;
using Quoin.Tests.Support;

namespace Quoin.Tests.Secrecy;

public sealed class SecrecyTests(ITestOutputHelper output)
{
    /// <summary>Random requests for each caller, besides the written ones.</summary>
    private static readonly int Runs = Setting("SECRECY_RUNS", 100);
    private static readonly int Seed = Setting("SECRECY_SEED", 1);

    /// <summary>These are only seen to refuse. Any other route or tool must also serve someone, or its requests are wrong.</summary>
    private static readonly string[] OnlyRefused =
    [
        "GET /api/dev",
        "GET /studio/static/{name}",
        "POST /api/schema/apply",
        "POST /api/session",
        "POST /api/session/password",
        .. MarkedProject.Singletons.SelectMany(model => (string[])[$"create_{model}", $"compose_{model}"]),
    ];

    [Theory, BothEngines]
    public async Task No_route_or_tool_tells_a_caller_what_they_must_not_learn(Engine engine)
    {
        await using var scene = await Scene.StartAsync(engine);
        var inquiry = new Inquiry(scene);
        await PlantWhileFollowedAsync(scene, inquiry);
        var routes = new RouteProbes(scene);
        List<Probe> probes = [.. routes.Releases(), .. routes.Library(), .. await new McpProbes(scene).AllAsync(), .. routes.Others()];
        var subjects = probes.Select(probe => probe.Subject).Distinct().ToList();
        Assert.Empty(RouteTable.All.Select(route => $"{route.Method} {route.Pattern}").Except(subjects));
        Assert.Empty(Variation.UnknownParameters);

        await InquireAsync(scene, inquiry, probes);

        List<string> faults =
        [
            .. inquiry.Leaks,
            .. inquiry.Crashes,
            .. inquiry.Misdeeds,
            .. inquiry.Unfound,
            .. subjects.Except(inquiry.Served).Except(OnlyRefused).Select(subject => $"{subject} refused every request"),
        ];
        Assert.True(faults.Count == 0, $"SECRECY_SEED={Seed} SECRECY_RUNS={Runs}\n{string.Join('\n', faults)}");
        // No caller can find these two, so the log shows that they were in play.
        Assert.Superset(new HashSet<Mark> { Mark.FunctionLog, Mark.EnvKey }, scene.Marks.In(scene.Server.Text).ToHashSet());
        output.WriteLine($"{inquiry.Requests} requests to {subjects.Count} routes and tools.");
    }

    /// <summary>A follower who keeps up is served from the node's memory, which no request that comes afterwards reaches.</summary>
    private static async Task PlantWhileFollowedAsync(Scene scene, Inquiry inquiry)
    {
        var following = new Probe($"GET {FeedStream.Path}", "GET", FeedStream.Path).Streamed();
        var streams = new Dictionary<Role, FeedStream>();
        foreach (var (role, client) in scene.Clients)
            streams[role] = await FeedStream.OpenAsync(client, following);

        await new Planting(scene).RunAsync();

        foreach (var (role, stream) in streams)
            inquiry.Hear(role, following, await stream.ReadToPresentAsync());
    }

    /// <summary>Staff publish and delete what is hidden, so they write last, when everyone has read.</summary>
    private static async Task InquireAsync(Scene scene, Inquiry inquiry, List<Probe> probes)
    {
        var variation = new Variation(scene, new Random(Seed));
        var reads = probes.FindAll(probe => probe.OnlyReads);
        var writes = probes.FindAll(probe => !probe.OnlyReads && probe.Subject != RouteProbes.SignOut);
        foreach (var role in Enum.GetValues<Role>())
        {
            await inquiry.AskAsync(role, reads);
            await inquiry.AskAsync(role, Varied(reads, variation));
        }
        foreach (var role in Audience.Outsiders)
            await inquiry.GuessAsync(role, Guess.AllFor(role, scene));

        foreach (var role in Enum.GetValues<Role>())
        {
            var before = await TraceOfWritesAsync(scene);
            await inquiry.AskAsync(role, writes);
            await inquiry.AskAsync(role, Varied(writes, variation));
            // A reader must have written nothing. Anyone else's write may have put a secret where they can read it.
            if (!Audience.Readers.Contains(role))
                await inquiry.AskAsync(role, reads);
            else if (before != await TraceOfWritesAsync(scene))
                inquiry.Misdeeds.Add($"{role} wrote to an entry, a release or an asset");
            await inquiry.AskAsync(role, probes.Where(probe => probe.Subject == RouteProbes.SignOut));
        }
    }

    /// <summary>Any write to an entry, a release or an asset changes it. Signed addresses are left out, since time changes them.</summary>
    private static async Task<string> TraceOfWritesAsync(Scene scene)
    {
        var releases = await scene.Admin.Api.GetAsync("/api/releases");
        var assets = (await scene.Admin.Api.GetAsync("/api/assets")).Without("signedUrl");
        return $"{await FeedStream.PresentAsync(scene.Admin)} {releases} {assets}";
    }

    /// <summary>Each route and tool is as likely as another, however many requests are written for it.</summary>
    private static IEnumerable<Probe> Varied(List<Probe> probes, Variation variation)
    {
        var groups = probes.GroupBy(probe => probe.Subject).Select(group => group.ToList()).ToList();
        return Enumerable.Range(0, Runs / 2).Select(_ => variation.Of(variation.Pick(variation.Pick(groups))));
    }

    private static int Setting(string name, int usual) =>
        int.TryParse(Environment.GetEnvironmentVariable(name), out var number) ? number : usual;
}
