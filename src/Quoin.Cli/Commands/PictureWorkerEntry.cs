using System.Runtime.CompilerServices;

namespace Quoin.Cli.Commands;

internal static class PictureWorkerEntry
{
    /// <summary>A call of its own, so that no other command loads the worker's assembly.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static int Run() => Pictures.Worker.Run();
}
