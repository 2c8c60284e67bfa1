// The measurements that need Quoin's internals. bench/run calls this and prints the comparisons.
using Quoin.Bench;

await (
    args switch
    {
        ["replies", var bytes] => ReplyBench.RunAsync(int.Parse(bytes)),
        ["migrations", var database, var rows] => MigrationBench.RunAsync(database, int.Parse(rows)),
        _ => throw new ArgumentException("Usage: replies BYTES | migrations DATABASE ROWS"),
    }
);
