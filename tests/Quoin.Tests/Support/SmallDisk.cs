namespace Quoin.Tests.Support;

/// <summary>A file system in memory that can really be filled. Mounting one needs root on Linux.</summary>
internal sealed class SmallDisk : IAsyncDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("quoin-disk-").FullName;

    private string Ballast => Path.Combine(Folder, "ballast");

    public static async Task<SmallDisk> MountAsync()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "Mounting a small disk needs root on Linux.");
        var disk = new SmallDisk();
        var mount = await Child.RunAsync("mount", ["-t", "tmpfs", "-o", "size=128m,mode=755", "tmpfs", disk.Folder], ".");
        if (mount.ExitCode != 0)
        {
            Directory.Delete(disk.Folder);
            Assert.Skip($"No small disk can be mounted here: {mount.Error}");
        }
        return disk;
    }

    public void Fill()
    {
        using var file = new FileStream(Ballast, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
        var block = new byte[1 << 16];
        try
        {
            while (true)
                file.Write(block);
        }
        catch (IOException)
        {
            // It is full.
        }
    }

    public void Free() => File.Delete(Ballast);

    public async ValueTask DisposeAsync()
    {
        (await Child.RunAsync("umount", ["--lazy", Folder], ".")).Succeeded();
        Directory.Delete(Folder);
    }
}
