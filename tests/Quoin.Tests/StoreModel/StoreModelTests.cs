using System.Globalization;
using Quoin.Tests.Support;

namespace Quoin.Tests.StoreModel;

/// <summary>
/// Holds the server against a reference of what the manual promises. STORE_MODEL_RUNS=N runs N sequences, and
/// STORE_MODEL_SEED=N only that one, or the runs from that one on. A new feature adds a <see cref="Step"/>, its weight in
/// <see cref="RandomSequence"/>, its request in <see cref="Requests"/> and its promise in <see cref="Reference.ReferenceStore"/>.
/// </summary>
public sealed class StoreModelTests
{
    /// <summary>A sequence takes three times as long on PostgreSQL.</summary>
    private static int QuickRunsOn(Engine engine) => engine == Engine.Postgres ? 3 : 6;

    [Theory, BothEngines]
    public async Task Random_sequences_of_operations_do_what_the_manual_promises(Engine engine)
    {
        var first = Setting("STORE_MODEL_SEED");
        var runs = Setting("STORE_MODEL_RUNS") ?? (first is null ? QuickRunsOn(engine) : 1);
        foreach (var seed in Enumerable.Range(first ?? 1, runs))
        {
            if (await Replay.RunAsync(engine, RandomSequence.Of(seed)) is { } found)
                Assert.Fail($"STORE_MODEL_SEED={seed} on {engine}:\n{await new Shrinker(engine, found).ShrinkAsync()}");
        }
    }

    private static int? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } text ? int.Parse(text, CultureInfo.InvariantCulture) : null;
}
