using Quoin.Application.Pictures;
using Quoin.Content.Assets;
using Quoin.Content.Storage;

namespace Quoin.Application.Assets;

/// <summary>A project's files, with the decoders that measure and resize them. It disposes both.</summary>
internal sealed class Media : IDisposable
{
    private readonly Database database;
    private readonly Decoders decoders;

    public Media(Database database, AssetStore files, VariantQuota quota)
    {
        (this.database, Files, decoders) = (database, files, new Decoders(DecoderLimits.Usual));
        Intake = new AssetIntake(database, files, new Measurer(decoders));
        Variants = new VariantCache(database, files, decoders, quota);
    }

    public AssetStore Files { get; }

    public AssetIntake Intake { get; }

    public VariantCache Variants { get; }

    /// <summary>For serving it, to anyone who has its address.</summary>
    public Task<Asset?> FindAsync(string name) => database.ReadAsync(session => new AssetRows(session).FindAsync(name));

    public void Dispose()
    {
        decoders.Dispose();
        Files.Dispose();
    }
}
