using System.Runtime.InteropServices;
using NetVips;

namespace Quoin.Pictures;

/// <summary>The child process that decodes pictures. It opens no file: orders come on its input, and it ends with that.</summary>
internal static class Worker
{
    /// <summary>The argument that makes Quoin's executable one.</summary>
    public const string Argument = "--picture-worker";

    /// <summary>The first byte of its output, once libvips has loaded.</summary>
    public const byte Ready = 1;

    private const int MostThreads = 4;

    private static readonly string[] Loaders =
    [
        "VipsForeignLoadJpegBuffer",
        "VipsForeignLoadPngBuffer",
        "VipsForeignLoadWebpBuffer",
        "VipsForeignLoadNsgifBuffer",
    ];

    public static int Run()
    {
        if (!ModuleInitializer.VipsInitialized)
        {
            Console.Error.Write(ModuleInitializer.Exception?.Message);
            return 1;
        }

        Operation.Block("VipsForeignLoad", true);
        foreach (var loader in Loaders)
            Operation.Block(loader, false);
        Cache.Max = 0;
        NetVips.NetVips.Concurrency = Math.Min(Environment.ProcessorCount, MostThreads);

        // A signal to the whole group must leave it to the server to finish its requests.
        using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => signal.Cancel = true);
        using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal => signal.Cancel = true);
        using var input = Console.OpenStandardInput();
        using var output = Console.OpenStandardOutput();
        output.WriteByte(Ready);
        while (Answer(input, output))
        {
            // The collector does not know how much native memory hangs on what it could free.
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }

        return 0;
    }

    private static bool Answer(Stream input, Stream output)
    {
        var head = new byte[Order.Bytes];
        if (!Fills(input, head))
            return false;

        var order = Order.From(head);
        var picture = new byte[order.Length];
        if (!Fills(input, picture))
            return false;

        var (receipt, made) = Resizer.Make(picture, order);
        output.Write(receipt.ToBytes());
        output.Write(made);
        output.Flush();
        return true;
    }

    private static bool Fills(Stream input, byte[] buffer) =>
        input.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false) == buffer.Length;
}
