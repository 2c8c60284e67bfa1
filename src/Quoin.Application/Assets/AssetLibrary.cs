using System.Text.Json.Nodes;
using Quoin.Content;
using Quoin.Content.Assets;
using Quoin.Content.Callers;
using Quoin.Content.Entries;
using Quoin.Content.Queries;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Application.Assets;

/// <summary>What one caller can do with the assets that are there.</summary>
internal sealed class AssetLibrary(EntryStore entries, Media media, Caller caller, CancellationToken cancellation)
{
    private const int NamedUses = 5;

    public Task<Page<Asset>> ListAsync(AssetFilter filter, int limit, string? cursor) =>
        entries.ReadAsync(caller, reader => reader.Assets.ListAsync(filter, limit, cursor).AsTask(), cancellation);

    /// <summary>With its uses.</summary>
    public async Task<JsonObject> GetAsync(string name)
    {
        var (asset, uses) = await entries.ReadAsync(
            caller,
            async reader => (await reader.Assets.FindAsync(name) ?? throw Asset.NotFound(), await reader.UsesOfAsset(name).ToJsonAsync()),
            cancellation
        );
        var json = (await media.Intake.MeasuredAsync(asset, cancellation)).ToLibraryJson();
        foreach (var (key, value) in uses.Drain())
            json[key] = value;
        return json;
    }

    public async Task<JsonObject> UpdateAsync(string name, JsonNode? body)
    {
        var edit = AssetEdit.From(body);
        await entries.WriteAsync(caller, async writer =>
        {
            await ChangeAsync(writer, await writer.Reader.Assets.LockAsync(name) ?? throw Asset.NotFound(), edit);
            return true;
        });
        return await GetAsync(name);
    }

    public Task DeleteAsync(string name, bool isForced) => entries.WriteAsync(caller, async writer =>
        {
            // A compose without a database leaves files that are served and not listed.
            if (await writer.Reader.Assets.LockAsync(name) is null && !await media.Files.HasAsync(name))
                throw Asset.NotFound();
            if (!isForced && await writer.Reader.UsesOfAsset(name).ListAsync(NamedUses + 1) is [_, ..] uses)
                throw InUse(uses);

            await writer.NoteUsersAsync(name);
            await EraseAsync(writer, name);
            return true;
        });

    /// <summary>Returns those that went. One that has been used or uploaded again meanwhile stays.</summary>
    public async Task<List<Asset>> DeleteUnusedAsync(List<Asset> assets)
    {
        async Task<bool> TryEraseAsync(EntryWriter writer, Asset asset)
        {
            var isAsItWas = (await writer.Reader.Assets.LockAsync(asset.Name))?.UploadedAt == asset.UploadedAt;
            if (!isAsItWas || await writer.Reader.UsesOfAsset(asset.Name).ListAsync(1) is not [])
                return false;
            await EraseAsync(writer, asset.Name);
            return true;
        }

        var deleted = new List<Asset>();
        foreach (var asset in assets)
        {
            if (await entries.WriteAsync(caller, writer => TryEraseAsync(writer, asset)))
                deleted.Add(asset);
        }

        return deleted;
    }

    /// <summary>Returns the number of entries.</summary>
    public Task<int> ReplaceAsync(string name, JsonNode? body)
    {
        var given = new JsonFields(body, "The request", ["with"]);
        var wanted = given.RequiredText("with");
        return entries.WriteAsync(
            caller,
            async writer =>
            {
                // It changes pins, which a release reads before it locks their entries.
                await writer.Releases.TakeTurnAsync();
                var rows = writer.Reader.Assets;
                var old = await rows.FindAsync(name);
                if (old is null && (!AssetNames.IsValid(name) || await writer.Reader.UsesOfAsset(name).ListAsync(1) is []))
                    throw Asset.NotFound();

                var successor = await rows.LockAsync(Mentions.AssetsIn(wanted).FirstOrDefault(wanted))
                    ?? throw given.Bad("with", "asset_not_found", "There is no asset with that name. Upload the new file first.");
                if (successor.Name == name)
                    return 0;
                if (old is not null)
                    await ChangeAsync(writer, successor, asset =>
                        asset with
                        {
                            Alt = asset.Alt is "" ? old.Alt : asset.Alt,
                            Tags = asset.Tags is [] ? old.Tags : asset.Tags,
                        }
                    );
                return await writer.ReplaceAssetAsync(name, successor.Name);
            },
            SessionMode.BulkWrite
        );
    }

    /// <summary>The files go before the commit, so that a failure leaves the asset listed, to be deleted again.</summary>
    private async Task EraseAsync(EntryWriter writer, string name)
    {
        await writer.Reader.Assets.RemoveAsync(name);
        await media.Files.DeleteAsync(name);
        await media.Variants.RemoveAllOfAsync(writer.Session, name);
    }

    private static async Task ChangeAsync(EntryWriter writer, Asset locked, Func<Asset, Asset> edit)
    {
        var edited = edit(locked);
        await writer.Reader.Assets.UpdateAsync(edited);
        if (edited with { Tags = locked.Tags } != locked)
            await writer.NoteUsersAsync(locked.Name);
    }

    private static QuoinException InUse(List<Use> uses)
    {
        var named = uses.Take(NamedUses).ToList();
        var users = Wording.List([.. named.Select(use => $"{use}"), .. uses.Count > NamedUses ? ["more"] : Array.Empty<string>()], "and");
        return new(Failure.Conflict, "asset_in_use", $"This asset is used by {users}. Replace it, or delete it with ?force=true.")
        {
            Errors =
            [
                .. named.Select(use => new ValueError(
                    $"{use.Collection.Name}.{use.Column.Field.Name}",
                    "asset_in_use",
                    $"The entry {use.Id} uses it."
                )
                {
                    Entry = use.Id,
                }),
            ],
        };
    }
}
