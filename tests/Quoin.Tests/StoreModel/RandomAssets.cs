using Quoin.Tests.StoreModel.Reference;

namespace Quoin.Tests.StoreModel;

/// <summary>Replaces and deletes assets, mostly ones that are in use, and soon uploads a deleted one again.</summary>
internal sealed class RandomAssets(Random random, ReferenceStore store)
{
    public Step Next()
    {
        var deleted = TextFile.All.Except(store.Library).ToList();
        if (deleted.Count > 0 && random.Chance(70))
            return new UploadAsset(random.OneOf<TextFile>(deleted));

        var file = random.ByWeight(TextFile.All.Select(asset => (1 + (5 * store.UsesOf(asset).Count), asset)));
        var successor = random.OneOf<TextFile>([.. TextFile.All.Except([file])]);
        return random.Chance(70) ? new ReplaceAsset(file, successor) : new DeleteAsset(file);
    }
}
