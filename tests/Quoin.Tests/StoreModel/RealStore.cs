using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Npgsql;
using Quoin.Content.Callers;
using Quoin.Tests.StoreModel.Reference;
using Quoin.Tests.Support;

namespace Quoin.Tests.StoreModel;

/// <summary>The server, spoken to in the reference's terms: entries go by their labels in both directions.</summary>
internal sealed partial class RealStore(Engine engine, Site site) : IAsyncDisposable
{
    /// <summary>What an export's stamps come back as. Writes give only days of 2001.</summary>
    private static readonly string FixedToday = $"{DateTime.UtcNow:yyyy-MM-dd}";

    private readonly Dictionary<Scopes, string?> tokens = [];
    private readonly Dictionary<string, string> ids = [];

    public static async Task<RealStore> StartAsync(Engine engine)
    {
        var site = await StartSiteAsync(engine, Shape.First.Source(Shape.First));
        var store = new RealStore(engine, site);
        foreach (var caller in Permissions.Callers)
            store.tokens[caller] = (await site.ClientAsync(caller)).Token;
        foreach (var file in TextFile.All)
            (await store.UploadAsync(Scopes.Admin, file)).Expect(201);
        return store;
    }

    public void Name(string label, string id) => ids[label] = id;

    public async Task<Answer> SendAsync(Scopes caller, string method, string path, string? body = null, params (string, string)[] headers)
    {
        var client = site.Admin with { Token = tokens[caller] };
        var answer = await client.SendAsync(method, WithIds(path), body is null ? null : WithIds(body), headers);
        var undated = Stamp().Replace(answer.Body, ReferenceStore.Today);
        return answer with { Body = ids.Aggregate(undated, (text, pair) => text.Replace(pair.Value, pair.Key)) };
    }

    public Task<Answer> UploadAsync(Scopes caller, TextFile file) =>
        SendAsync(caller, "POST", "/api/assets?filename=file.txt", file.Content);

    /// <summary>The callers keep their tokens, which a backup holds.</summary>
    public async Task MoveByBackupAsync()
    {
        var old = site;
        site = await StartSiteAsync(engine, "");
        try
        {
            var zip = old.Project.PathOf("backup.zip");
            await old.Store.BackUpAsync(Site.Operator, old.Backend.Media.Files, zip);
            await site.Store.RestoreAsync(Site.Operator, site.Backend.Media.Files, zip);
        }
        finally
        {
            await RemoveAsync(old);
        }
    }

    public async ValueTask DisposeAsync() => await RemoveAsync(site);

    private static async Task<Site> StartSiteAsync(Engine engine, string schema)
    {
        var site = await Site.StartAsync(engine, schema);
        site.Backend.Tools.Functions.Registered[Shape.Function] = (text, _) => Task.FromResult<JsonNode?>(Shape.Pipe($"{text}"));
        return site;
    }

    /// <summary>A long run makes thousands of databases, which would fill the disk before the shared server ends.</summary>
    private async Task RemoveAsync(Site used)
    {
        await used.DisposeAsync();
        if (engine != Engine.Postgres)
            return;
        var url = new Uri(used.Project.Database);
        await using var connection = new NpgsqlConnection(
            $"Host={url.Host};Port={url.Port};Username={url.UserInfo};Database=postgres;Pooling=false;GSS Encryption Mode=Disable"
        );
        await connection.OpenAsync();
        await new NpgsqlCommand($"DROP DATABASE {url.Segments[^1]} WITH (FORCE)", connection).ExecuteNonQueryAsync();
    }

    private string WithIds(string text) =>
        Label().Replace(text.Replace(ReferenceStore.Today, FixedToday), label => ids.GetValueOrDefault(label.Value, label.Value));

    [GeneratedRegex(@"\b[a-z]+-\d+\b")]
    private static partial Regex Label();

    [GeneratedRegex(@"\b(?!2001)\d{4}-\d\d-\d\d(?!T)\b")]
    private static partial Regex Stamp();
}
