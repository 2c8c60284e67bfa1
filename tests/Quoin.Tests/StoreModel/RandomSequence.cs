using Quoin.Content.Callers;
using Quoin.Tests.StoreModel.Reference;

namespace Quoin.Tests.StoreModel;

/// <summary>A seed's steps. They are chosen by looking at the reference alone, so a seed means the same on every engine.</summary>
internal static class RandomSequence
{
    private const int Length = 50;

    public static List<Step> Of(int seed)
    {
        var random = new Random(seed);
        var store = new ReferenceStore();
        var writes = new RandomWrites(random, store);
        var syncs = new RandomSyncs(random, store);
        var releases = new RandomReleases(random, store);
        var assets = new RandomAssets(random, store);
        var steps = new List<Step>();
        var exported = "Tag";

        (int Weight, Func<Step> Next)[] kinds =
        [
            (6, writes.Create),
            (10, writes.Update),
            (12, writes.DraftUpdate),
            (4, writes.Begin),
            (14, writes.Type),
            (6, writes.Complete),
            (2, writes.Unpublish),
            (14, releases.Next),
            (5, writes.ChangeStatus),
            (6, writes.Publish),
            (2, writes.Discard),
            (9, writes.Delete),
            (14, writes.Restore),
            (9, writes.Batch),
            (2, writes.Swap),
            (4, () => new Export(exported = random.OneOf<Entry>(store.Entries).Model, random.OneOf("json", "csv"))),
            (7, () => new Upsert(exported)),
            (14, assets.Next),
            (7, syncs.Next),
            (3, syncs.Remodel),
            (9, () => new Undo()),
            (1, () => new MoveByBackup()),
        ];

        // Each sequence leans towards a few kinds of step, which takes it deeper into where those meet than an even mix would.
        var leaning = kinds.Select(kind => (kind.Weight * random.OneOf(1, 1, 1, 4), kind.Next)).ToList();
        while (steps.Count < Length)
        {
            var step = store.Entries.Count < 4 || store.Live.Count() < 2 ? writes.Create() : random.ByWeight(leaning)();
            step = step with { Caller = CallerOf(step, random) };
            if (store.Apply(step) is not null)
                steps.Add(step);
        }
        return steps;
    }

    private static Scopes CallerOf(Step step, Random random) =>
        step switch
        {
            MoveByBackup => Scopes.Admin,
            _ when random.Chance(8) => random.OneOf(Permissions.Callers),
            SyncField or SyncRule or RenameModel or Undo => Scopes.Admin,
            _ => random.OneOf(Scopes.ContentWrite, Scopes.Admin),
        };
}
