using System.Text.RegularExpressions;

namespace Quoin.Tests.Support;

/// <summary>A project in a temporary folder, worked on through the real executable.</summary>
internal sealed partial class Sandbox : IAsyncDisposable
{
    public const string Laizy = "laizy/schema.laizy";
    public const string Flowform = "src/schema.flowform";

    private readonly List<Child> children = [];

    public Sandbox() => Environment["HOME"] = Directory.CreateDirectory(PathOf("../home")).FullName;

    public string Root { get; } = Directory.CreateTempSubdirectory("quoin-test-").CreateSubdirectory("project").FullName;

    public Dictionary<string, string> Environment { get; } = [];

    public string Database => Environment.GetValueOrDefault("QUOIN_DATABASE") ?? PathOf(".quoin/content.db");

    /// <summary>The schema's dialect is told by its fields' colons.</summary>
    public static async Task<Sandbox> CreateAsync(string schema, Engine engine = Engine.Sqlite, bool syncs = true)
    {
        var database = engine == Engine.Postgres ? await SharedPostgres.NewDatabaseAsync() : null;
        var sandbox = new Sandbox();
        if (database is not null)
            sandbox.Environment["QUOIN_DATABASE"] = database;
        sandbox.WriteSchema(schema);
        if (syncs)
            (await sandbox.RunAsync("sync")).Succeeded();
        return sandbox;
    }

    /// <summary>Text after a line of "---" is the .flowform file, and so is a whole text with an @entry.</summary>
    public static List<(string Path, string Text)> FilesOf(string schema) =>
        Divider().Split(schema) is [var laizy, var flowform]
            ? [(Laizy, laizy), (Flowform, flowform)]
            : [(schema.Contains("@entry") ? Flowform : Laizy, schema)];

    public string PathOf(string relative) => Path.GetFullPath(relative, Root);

    public string Read(string relative) => File.ReadAllText(PathOf(relative));

    public void Write(string relative, string text) => Write(relative, System.Text.Encoding.UTF8.GetBytes(text));

    public void Write(string relative, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(relative))!);
        File.WriteAllBytes(PathOf(relative), bytes);
    }

    public void WriteSchema(string schema) => FilesOf(schema).ForEach(file => Write(file.Path, file.Text));

    /// <summary>Copies a folder of the repository, without what running it there may have left.</summary>
    public void Copy(string folder, string into = ".")
    {
        foreach (var path in Directory.GetFiles(Repository.PathOf(folder), "*", SearchOption.AllDirectories))
        {
            if (
                Path.GetRelativePath(Repository.PathOf(folder), path) is var relative
                && relative.Split(Path.DirectorySeparatorChar)[0] is not (".quoin" or ".env" or "generated" or "dist")
            )
                Write(Path.Combine(into, relative), File.ReadAllBytes(path));
        }
    }

    public List<string> Files() =>
        [
            .. Directory
                .GetFiles(Root, "*", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(Root, path).Replace('\\', '/'))
                .Order(StringComparer.Ordinal),
        ];

    public Task<Outcome> RunAsync(params string[] arguments) => Child.RunAsync(Repository.Executable, arguments, Root, Environment);

    public Child Start(params string[] arguments) => StartProgram(Repository.Executable, arguments);

    public Child StartProgram(string program, params string[] arguments)
    {
        children.Add(new Child(program, arguments, Root, Environment));
        return children[^1];
    }

    public async Task<string> TokenAsync(string scope = "admin") =>
        (await RunAsync("token", "create", "--scope", scope)).Succeeded().Out.Trim();

    public async Task<(Child Process, ApiClient Api)> ServeAsync(string? token = null, int port = 0)
    {
        token ??= await TokenAsync();
        var server = Start("serve", "--port", $"{port}");
        return (server, new ApiClient((await server.WaitForAsync(@"on (http://[\d.:]+)\s")).Groups[1].Value, token));
    }

    public async Task<(Child Process, ApiClient Api)> DevAsync()
    {
        var server = Start("dev", "--port", "0");
        var shown = await server.WaitForAsync(@"Bearer (\w+)"" (http://[\d.:]+)/");
        return (server, new ApiClient(shown.Groups[2].Value, shown.Groups[1].Value));
    }

    /// <summary>Runs Node with the repository's packages in reach.</summary>
    public Task<Outcome> NodeAsync(params string[] arguments)
    {
        if (!Path.Exists(PathOf("../node_modules")))
            Directory.CreateSymbolicLink(PathOf("../node_modules"), Repository.PathOf("node_modules"));
        return Child.RunAsync("node", arguments, Root, Environment);
    }

    public Task<Outcome> TscAsync(params string[] arguments) =>
        NodeAsync([Repository.PathOf("node_modules/typescript/bin/tsc"), .. arguments]);

    public async ValueTask DisposeAsync()
    {
        foreach (var child in children)
            await child.DisposeAsync();
        Directory.Delete(Path.GetDirectoryName(Root)!, recursive: true);
    }

    [GeneratedRegex(@"^\s*---\s*$", RegexOptions.Multiline)]
    private static partial Regex Divider();
}
