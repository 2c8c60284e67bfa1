using Quoin.Tests.Support;

namespace Quoin.Tests.Generation;

internal static class TypeScriptProject
{
    /// <summary>A project with its client generated, and a folder of programs that use it.</summary>
    public static async Task<Sandbox> CreateAsync(string schema, string programs, params string[] options)
    {
        var project = await Sandbox.CreateAsync(schema);
        project.Copy(programs);
        foreach (var name in (string[])["tsconfig.json", "package.json"])
            project.Write(name, File.ReadAllText(Repository.PathOf($"tests/Quoin.Tests/Generation/Programs/{name}")));
        (await project.RunAsync(["generate", .. options])).Succeeded();
        return project;
    }
}
