using System.Text.Json.Nodes;
using Quoin.Compose;
using Quoin.Content.Credentials;
using Quoin.Content.Jobs;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Server.Access;
using Quoin.Server.Composing;
using Quoin.Server.Http;

namespace Quoin.Server.Apps;

/// <summary>What the app page needs besides compose: its model, a visitor's admission, and read-only links.</summary>
internal static class AppRoutes
{
    public static readonly Route[] All =
    [
        new("GET", "/api/apps/{model}", null, DescribeAsync),
        ShareRoute("GET", call => ReplyWithLinkAsync(call, (shares, job) => shares.KeyOfAsync(job.Id))),
        ShareRoute("POST", call => ReplyWithLinkAsync(call, (shares, job) => ShareAsync(call, shares, job))),
        ShareRoute("DELETE", async call =>
            await call.NoContentAsync(new Shares(call.Store).RemoveAsync((await ComposeRoutes.RequireAsync(call)).Id))
        ),
        new("GET", "/api/shared/{key}", null, async call =>
            await call.ReplyAsync(
                await new Shares(call.Store).FindAsync(call.Part("key"))
                    ?? throw new QuoinException(Failure.NotFound, "share_not_found", "This link does not exist, or is no longer shared.")
            )
        ),
    ];

    private static readonly TimeSpan VisitorLifetime = TimeSpan.FromDays(365);

    /// <summary>Lets a visitor start or retry a job, within the limits; any other caller passes.</summary>
    public static async Task AdmitAsync(Call call, string model, string prompt = "")
    {
        if (!call.Caller.IsVisitor)
            return;
        var app = call.Options.App;
        if ((await call.Store.SchemaAsync()).Schema.Find(model) is not { } found || !app.IsPublic(found))
            throw Authenticator.NoCredentials();
        if (prompt.Length > Limits.VisitorPromptCharacters)
            throw new QuoinException(
                Failure.TooLarge,
                "too_large",
                $"A prompt here has at most {Limits.VisitorPromptCharacters:N0} characters."
            );

        var throttle = new Throttle(call.Store);
        await throttle.AdmitAsync(
            $"visitor:{call.ClientAddress}",
            app.JobsPerHour,
            TimeSpan.FromHours(1),
            "You have reached this app's limit for now. Try again in an hour."
        );
        await throttle.AdmitAsync(
            "visitors",
            app.JobsPerDay,
            TimeSpan.FromDays(1),
            "This app has reached its limit for today. Try again tomorrow."
        );
    }

    private static Route ShareRoute(string method, Func<Call, Task> handle) =>
        new(method, "/api/jobs/{id}/share", Scopes.Compose, handle) { AdmitsVisitors = true };

    private static async Task DescribeAsync(Call call)
    {
        var schema = (await call.Store.SchemaAsync()).Schema;
        var isPublic = schema.Find(call.Model) is { } found && call.Options.App.IsPublic(found);
        if (!isPublic)
            (
                await call.Service<Authenticator>().AuthenticateAsync(call.Http, admitsVisitors: false)
                ?? throw Authenticator.NoCredentials()
            ).Require(Scopes.Compose);
        else if (Cookies.Read(call.Http, Cookies.Visitor) is not { Length: > 0 })
            Cookies.Write(call.Http, Cookies.Visitor, Secrets.New("visitor"), VisitorLifetime);

        call.Response.Headers.CacheControl = "no-store";
        await call.ReplyAsync(Describe(schema.Require(call.Model), call.Backend.LlmName));
    }

    /// <summary>The model and what is nested in it, without the prompts, which are the author's own.</summary>
    private static JsonObject Describe(Model model, string? llm)
    {
        var types = new NestedType(model).Reachable().ToList();
        var schema = SchemaWriter.Write(
            new CompiledSchema(
                [.. types.OfType<NestedType>().Select(type => type.Model)],
                [.. types.OfType<UnionType>().Select(type => type.Union)],
                [],
                []
            )
        );
        foreach (var written in schema["models"]?.AsArray().OfType<JsonObject>() ?? [])
        {
            written.Remove("systemPrompt");
            foreach (var field in written["fields"]?.AsArray().OfType<JsonObject>() ?? [])
                field.Remove("description");
        }
        return new JsonObject
        {
            ["model"] = model.Name,
            ["schema"] = schema,
            ["placeholder"] = llm == ProviderSettings.Sample,
        };
    }

    private static async Task ReplyWithLinkAsync(Call call, Func<Shares, Job, Task<string?>> keyOf)
    {
        var job = await ComposeRoutes.RequireAsync(call);
        var key = await keyOf(new Shares(call.Store), job);
        await call.ReplyAsync(new JsonObject { ["url"] = key is null ? null : $"/app/{Uri.EscapeDataString(job.Model)}/shared/{key}" });
    }

    private static async Task<string?> ShareAsync(Call call, Shares shares, Job job)
    {
        if (job.State != JobState.Done)
            throw new QuoinException(Failure.Conflict, "job_not_done", "Only a finished result can be shared.");
        var page = Describe((await call.Store.SchemaAsync()).Schema.Require(job.Model), job.Outcome["llm"].AsText());
        page["value"] = await JobResults.ValueNowAsync(call.Store, job);
        return await shares.CreateAsync(job.Id, page);
    }
}
