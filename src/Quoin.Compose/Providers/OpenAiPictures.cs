using System.ClientModel;
using System.ClientModel.Primitives;
using System.Text.Json.Nodes;
using OpenAI;
using OpenAI.Images;
using Quoin.Compose.Pipes;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Compose.Providers;

/// <summary>What <c>DALLE3</c> calls. The picture is stored, since a provider's URL for it does not last.</summary>
internal sealed class OpenAiPictures(Endpoint endpoint)
{
    public async Task<JsonNode?> MakeAsync(JsonNode prompt, FunctionContext context)
    {
        // Current image models refuse response_format and style, so no option is sent.
        var client = Connect().GetImageClient(endpoint.Model);
        var bytes = await Retries.RunAsync(
            async () =>
            {
                GeneratedImage? image;
                try
                {
                    image = (
                        await client.GenerateImagesAsync(
                            prompt.AsText() is { Length: > 0 } text ? text : " ",
                            1,
                            cancellationToken: context.Cancellation
                        )
                    ).Value.FirstOrDefault();
                }
                catch (Exception error)
                    when (error is System.Text.Json.JsonException or FormatException or InvalidOperationException or ArgumentNullException)
                {
                    image = null;
                }
                return image?.ImageBytes?.ToArray()
                    ?? (image?.ImageUri is { } url ? await PictureDownload.FetchAsync(url, endpoint.Url, context.Cancellation) : []);
            },
            null,
            context.Cancellation
        );

        if (bytes.Length > Limits.PictureBytes || ExtensionOf(bytes) is not { } extension)
        {
            throw new QuoinException(
                Failure.Provider,
                "provider_failed",
                $"{endpoint.Name} did not answer with a PNG, JPEG, WebP or GIF picture of at most {Limits.PictureBytes >> 20} MB. Check QUOIN_IMAGE_MODEL."
            );
        }
        return await context.StoreAssetAsync(bytes, extension);
    }

    private static string? ExtensionOf(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0x89, (byte)'P', (byte)'N', (byte)'G', ..] => "png",
            [0xFF, 0xD8, 0xFF, ..] => "jpg",
            { Length: >= 12 } when bytes.StartsWith("RIFF"u8) && bytes[8..].StartsWith("WEBP"u8) => "webp",
            _ => bytes.StartsWith("GIF8"u8) ? "gif" : null,
        };

    private OpenAIClient Connect() =>
        new(
            new ApiKeyCredential(endpoint.Key),
            new OpenAIClientOptions
            {
                Endpoint = endpoint.Url,
                Transport = new HttpClientPipelineTransport(endpoint.CreateHttpClient()),
                RetryPolicy = new ClientRetryPolicy(maxRetries: 0),
                NetworkTimeout = Timeout.InfiniteTimeSpan,
            }
        );
}
