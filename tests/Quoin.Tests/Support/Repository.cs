namespace Quoin.Tests.Support;

internal static class Repository
{
    public static readonly string Root = FindRoot();

    /// <summary>The published executable that scripts/test names, or else the one built with the tests.</summary>
    public static string Executable =>
        Environment.GetEnvironmentVariable("TESTED_QUOIN")
        ?? BuiltFile("src/Quoin.Cli", OperatingSystem.IsWindows() ? "quoin.exe" : "quoin");

    public static string PathOf(string relative) => Path.GetFullPath(relative, Root);

    public static string BuiltFile(string project, string name) =>
        Path.Combine(PathOf(project), Path.GetRelativePath(PathOf("tests/Quoin.Tests"), AppContext.BaseDirectory), name);

    /// <summary>A missing tool skips its suite on a laptop, and fails it in CI.</summary>
    public static void Require(bool isPresent, string tool, string howToGet)
    {
        var message = $"{tool} is not installed. {howToGet}";
        Assert.True(isPresent || Environment.GetEnvironmentVariable("CI") != "true", message);
        Assert.SkipUnless(isPresent, message);
    }

    /// <summary>Compares text with a file under the tests. UPDATE_SNAPSHOTS=1 rewrites the file instead.</summary>
    public static void MatchSnapshot(string relative, string actual)
    {
        var path = PathOf($"tests/Quoin.Tests/{relative}");
        if (Environment.GetEnvironmentVariable("UPDATE_SNAPSHOTS") == "1")
            File.WriteAllText(path, actual);
        Assert.Equal(File.ReadAllText(path), actual);
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Quoin.slnx")))
            folder = folder.Parent!;
        return folder.FullName;
    }
}
