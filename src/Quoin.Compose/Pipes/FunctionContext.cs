namespace Quoin.Compose.Pipes;

/// <summary>What a function can use besides its value.</summary>
public sealed class FunctionContext
{
    private readonly AssetSaver saveAsset;

    internal FunctionContext(AssetSaver saveAsset, CancellationToken cancellation) =>
        (this.saveAsset, Cancellation) = (saveAsset, cancellation);

    /// <summary>Cancelled when the job is, or when the function has run out of time.</summary>
    public CancellationToken Cancellation { get; }

    /// <summary>Stores a file and returns its URL.</summary>
    /// <param name="extension">Such as "png".</param>
    public async Task<string> StoreAssetAsync(byte[] content, string extension)
    {
        using var stream = new MemoryStream(content, writable: false);
        return await saveAsset(stream, "." + extension.TrimStart('.'), Cancellation);
    }
}
