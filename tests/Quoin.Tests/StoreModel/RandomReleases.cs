using Quoin.Tests.StoreModel.Reference;

namespace Quoin.Tests.StoreModel;

/// <summary>Takes a few releases through their states, with other steps in between.</summary>
internal sealed class RandomReleases(Random random, ReferenceStore store)
{
    private int labels;

    public Step Next()
    {
        var unfinished = store.Releases.Where(release => release.State != "reverted").ToList();
        if (unfinished.Count == 0 || (unfinished.Count < 3 && random.Chance(25)))
            return Create();

        var release = random.OneOf<Release>(random.Chance(5) ? store.Releases : unfinished);
        var verb = random.ByWeight([
            (release.State == "failed" ? 10 : 2, ReleaseVerb.Repin),
            (release.IsWaiting ? 12 : 1, ReleaseVerb.Publish),
            (release.IsWaiting ? 1 : 12, ReleaseVerb.Revert),
            (2, ReleaseVerb.Delete),
        ]);
        return new ReleaseStep(verb, release.Id);
    }

    private CreateRelease Create()
    {
        var entries = store.Entries.Where(entry => entry.IsLive).OrderBy(entry => random.Next(entry.Changes is null ? 200 : 80));
        var items = entries.Take(random.Next(1, 4)).Select(entry => new ReleaseItem(entry.Model, entry.Id, Publishes: random.Chance(85)));
        return new CreateRelease($"release-{++labels}", [.. items]);
    }
}
