using System.Buffers;
using System.Collections;
using System.Reflection;

namespace Quoin.Content;

/// <summary>What large requests leave behind. Left alone, it fills the heap's limit, and the next one fails.</summary>
internal static class Garbage
{
    private const int MostBytes = 64 * 1024 * 1024;

    private const int MostGrowthAtRest = 8 * 1024 * 1024;

    /// <summary>The pool's sizes double from 16 items, so this one has four million.</summary>
    private const int FirstLargeBucket = 18;

    private static long heapAtRest;

    public static void CollectIfMuch()
    {
        if (GC.GetTotalMemory(forceFullCollection: false) - heapAtRest < MostBytes)
            return;

        DropLargeArrays(ArrayPool<byte>.Shared);
        DropLargeArrays(ArrayPool<char>.Shared);
        // A plain collection keeps the freed memory, which counts against the limit and is seldom of the size that is needed next.
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        // The request that ends may still hold much, which must not pass for what the process needs at rest.
        heapAtRest = Math.Min(GC.GetTotalMemory(forceFullCollection: false), heapAtRest + MostGrowthAtRest);
    }

    /// <summary>
    /// The JSON, CSV and database libraries rent from the shared pool, which keeps an array of each size for each thread and has no
    /// public way to let go. This does what its own trimming does. A runtime without these fields is left alone.
    /// </summary>
    private static void DropLargeArrays(object pool)
    {
        object? Field(string name) => pool.GetType().GetField(name, BindingFlags.Instance | BindingFlags.NonPublic)?.GetValue(pool);

        ClearLarge(Field("_buckets"));
        foreach (var thread in Field("_allTlsBuckets") as IEnumerable ?? Array.Empty<object>())
            ClearLarge(thread.GetType().GetProperty("Key")?.GetValue(thread));
    }

    private static void ClearLarge(object? buckets)
    {
        if (buckets is Array { Length: > FirstLargeBucket } all)
            Array.Clear(all, FirstLargeBucket, all.Length - FirstLargeBucket);
    }
}
