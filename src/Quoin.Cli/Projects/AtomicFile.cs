namespace Quoin.Cli.Projects;

internal static class AtomicFile
{
    public static void Write(string path, string text) =>
        WriteAsync(path, stream =>
            {
                stream.Write(System.Text.Encoding.UTF8.GetBytes(text));
                return Task.FromResult(true);
            })
            .GetAwaiter()
            .GetResult();

    /// <summary>The file keeps its old content until all of the new is there. A link is followed, and permissions are kept.</summary>
    public static async Task<T> WriteAsync<T>(string path, Func<Stream, Task<T>> write)
    {
        path = File.Exists(path) ? File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path : path;
        var temporary = $"{path}.{Environment.ProcessId}.part";
        try
        {
            T result;
            await using (var stream = File.Create(temporary))
                result = await write(stream);
            if (!OperatingSystem.IsWindows() && File.Exists(path))
                File.SetUnixFileMode(temporary, File.GetUnixFileMode(path));
            File.Move(temporary, path, overwrite: true);
            return result;
        }
        finally
        {
            if (File.Exists(temporary))
                File.Delete(temporary);
        }
    }
}
