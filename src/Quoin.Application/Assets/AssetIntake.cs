using Quoin.Content;
using Quoin.Content.Assets;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Application.Assets;

/// <param name="Extension">The one that it claims, with its dot; empty for none.</param>
internal sealed record Upload(Stream Content, string Extension, string Filename)
{
    public bool IsPrivate { get; init; }

    /// <summary>The one that its sender named.</summary>
    public string? Charset { get; init; }
}

/// <summary>Brings files into the library, and measures them.</summary>
internal sealed class AssetIntake(Database database, AssetStore files, Measurer measurer)
{
    /// <summary>Returns the address of a function's file.</summary>
    public async Task<string> AddGeneratedAsync(Stream content, string extension, CancellationToken cancellation) =>
        (await AddAsync(new Upload(content, extension, $"generated{extension}"), cancellation)).Url;

    /// <summary>Content that is there already keeps its first name.</summary>
    public async Task<Asset> AddAsync(Upload upload, CancellationToken cancellation)
    {
        using var file = await files.ReceiveAsync(upload.Content, cancellation);
        var asset = await DescribeAsync(file, upload, cancellation);
        var earlier = await database.ReadAsync(session => new AssetRows(session).FindAsync(asset.Name));
        await files.PutAsync(file, asset.Name, cancellation);
        var listed = await ListAsync(asset);

        // A delete of the same content has come between the steps, and may have taken the file along.
        if (earlier is not null && earlier.Id != listed.Id && !await files.HasAsync(asset.Name))
            await files.PutAsync(file, asset.Name, CancellationToken.None);
        return listed;
    }

    /// <summary>The asset with its measures, which one from an earlier release gets now.</summary>
    public async Task<Asset> MeasuredAsync(Asset asset, CancellationToken cancellation)
    {
        if (asset.Measures is not null)
            return asset;

        await using var content = await files.OpenAsync(asset.Name);
        if (content is null || await measurer.MeasureAsync(content, asset.Name, cancellation) is not { } measures)
            return asset;

        return await database.WriteAsync(async session =>
        {
            var rows = new AssetRows(session);
            if (await rows.LockAsync(asset.Name) is not { } present)
                return asset;
            await rows.UpdateAsync(present with { Measures = measures });
            return present with { Measures = measures };
        });
    }

    /// <summary>Lists the files that entries use and a compose without a database made, and measures what is not measured yet.</summary>
    public async Task CatchUpAsync(CancellationToken cancellation)
    {
        foreach (var name in await database.ReadAsync(session => new AssetRows(session).UnlistedAsync()))
        {
            await using var content = AssetNames.IsPrivate(name) ? null : await files.OpenAsync(name);
            if (content is not null)
                await ListAsync(New(name, name, content.Length));
        }

        var after = "";
        while (await database.ReadAsync(session => new AssetRows(session).UnmeasuredAsync(after)) is [.., var last] batch)
        {
            foreach (var asset in batch.TakeWhile(_ => !cancellation.IsCancellationRequested))
                await MeasuredAsync(asset, cancellation);
            after = last.Name;
        }
    }

    private static Asset New(string name, string filename, long size)
    {
        var (id, now) = Ids.Next();
        return new Asset(name, id, Wording.Excerpt(filename, Limits.FilenameCharacters), size, now);
    }

    private async Task<Asset> DescribeAsync(ReceivedFile file, Upload upload, CancellationToken cancellation)
    {
        await using var content = File.OpenRead(file.Path);
        var extension = (await FileHead.ReadAsync(content)).Correct(upload.Extension);
        var name = upload.IsPrivate ? AssetNames.NewPrivate(file.Hash, extension) : AssetNames.For(file.Hash, extension);
        var measures = await measurer.MeasureAsync(content, name, cancellation);
        return New(name, upload.Filename, file.Size) with
        {
            Measures =
                measures is not null && MediaTypes.IsText(name) ? measures with { Charset = upload.Charset ?? measures.Charset } : measures,
            Secret = upload.IsPrivate ? Signatures.NewSecret() : null,
        };
    }

    private Task<Asset> ListAsync(Asset asset) =>
        database.WriteAsync(async session =>
        {
            var rows = new AssetRows(session);
            if (await rows.LockAsync(asset.Name) is not { } known)
            {
                await rows.InsertAsync(asset);
                return asset;
            }

            // A second upload is a second try, for a picture that was refused under load.
            var measures = known.Measures is { Problem: null } ? known.Measures : asset.Measures;
            var renewed = known with { Measures = measures, UploadedAt = asset.UploadedAt };
            await rows.UpdateAsync(renewed);
            return renewed;
        });
}
