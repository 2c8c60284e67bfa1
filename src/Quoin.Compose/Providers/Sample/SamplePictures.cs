using System.Text;
using System.Text.Json.Nodes;
using Quoin.Compose.Pipes;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;

namespace Quoin.Compose.Providers.Sample;

internal static class SamplePictures
{
    public static async Task<JsonNode?> MakeAsync(JsonNode prompt, FunctionContext context) =>
        await context.StoreAssetAsync(Encoding.UTF8.GetBytes(PlaceholderPicture.Draw(prompt.AsText() ?? "")), "svg");
}
