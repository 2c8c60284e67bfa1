using System.Runtime.InteropServices;

namespace Quoin.Content.Engines.Sqlite;

/// <summary>SQLite copies a large value whole, and glibc would keep such blocks for each thread that has ever had one.</summary>
internal static class NativeHeap
{
    /// <summary>M_TRIM_THRESHOLD.</summary>
    private const int KeptBytesOption = -1;

    /// <summary>M_MMAP_THRESHOLD.</summary>
    private const int MappedBytesOption = -3;

    private const int LargeBytes = 2 * 1024 * 1024;

    public static void ReturnLargeBlocks()
    {
        if (
            !OperatingSystem.IsLinux()
            || !NativeLibrary.TryLoad("libc.so.6", out var library)
            || !NativeLibrary.TryGetExport(library, "mallopt", out _)
        )
            return;

        _ = SetOption(MappedBytesOption, LargeBytes);
        _ = SetOption(KeptBytesOption, 2 * LargeBytes);
    }

    [DllImport("libc.so.6", EntryPoint = "mallopt")]
    private static extern int SetOption(int option, int value);
}
