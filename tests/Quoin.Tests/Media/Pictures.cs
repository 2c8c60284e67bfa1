using System.Buffers.Binary;
using System.Text.Json.Nodes;
using NetVips;
using Quoin.Tests.Support;

namespace Quoin.Tests.Media;

/// <summary>Makes pictures and looks at them. <c>SCREENSHOTS=DIR</c> saves every variant that a test fetches.</summary>
internal static class Pictures
{
    private static readonly (string Name, double[] Colour)[] Colours =
    [
        ("red", [255, 0, 0]),
        ("green", [0, 255, 0]),
        ("blue", [0, 0, 255]),
        ("yellow", [255, 255, 0]),
        ("white", [255, 255, 255]),
        ("black", [0, 0, 0]),
    ];

    public static Image Plain(int width, int height, params double[] colour) =>
        Image.Black(width, height).NewFromImage(colour).Cast(Enums.BandFormat.Uchar).Copy(interpretation: Enums.Interpretation.Srgb);

    /// <summary>Red and green above, blue and yellow below.</summary>
    public static Image Quarters(int width = 400, int height = 200) =>
        Image.Arrayjoin([.. Colours[..4].Select(quarter => Plain(width / 2, height / 2, quarter.Colour))], across: 2);

    /// <summary>A small picture that no other seed gives.</summary>
    public static byte[] Png(int seed = 0) => Plain(40 + seed, 30, 10, 120, 200).PngsaveBuffer();

    public static Image Animation(params Image[] frames) =>
        Image
            .Arrayjoin(frames, across: 1)
            .Mutate(strip =>
            {
                strip.Set(GValue.GIntType, "page-height", frames[0].Height);
                strip.Set(GValue.ArrayIntType, "delay", frames.Select((_, i) => 100 * (i + 1)).ToArray());
                strip.Set(GValue.GIntType, "loop", 3);
            });

    public static Image Tagged(this Image image, int orientation) =>
        image.Mutate(copy => copy.Set(GValue.GIntType, "orientation", orientation));

    /// <summary>A small file whose header claims this many pixels a side.</summary>
    public static byte[] Claiming(int side, string format)
    {
        var bytes = Quarters(16, 16).WriteToBuffer(format);
        if (format == ".png")
        {
            BinaryPrimitives.WriteInt32BigEndian(bytes.AsSpan(16), side);
            BinaryPrimitives.WriteInt32BigEndian(bytes.AsSpan(20), side);
            BinaryPrimitives.WriteUInt32BigEndian(bytes.AsSpan(29), Crc(bytes[12..29]));
            return bytes;
        }

        byte[] frameStart = format == ".jpg" ? [0xFF, 0xC0] : [0x2C, 0, 0, 0, 0, 16];
        var sides = bytes.AsSpan(bytes.AsSpan().IndexOf(frameStart) + 5);
        var spelled = (ushort)(format == ".jpg" ? BinaryPrimitives.ReverseEndianness((ushort)side) : side);
        BinaryPrimitives.WriteUInt16LittleEndian(sides, spelled);
        BinaryPrimitives.WriteUInt16LittleEndian(sides[2..], spelled);
        return bytes;
    }

    public static uint Crc(byte[] bytes) =>
        ~bytes.Aggregate(~0u, (crc, next) =>
            Enumerable.Range(0, 8).Aggregate(crc ^ next, (bits, _) => (bits >> 1) ^ (0xEDB88320 * (bits & 1)))
        );

    public static string ColourAt(this Image image, double x, double y)
    {
        var pixel = image.Getpoint((int)(x * image.Width), (int)(y * image.Height));
        return Colours.FirstOrDefault(known => known.Colour.Zip(pixel).All(pair => Math.Abs(pair.First - pair.Second) < 30)).Name
            ?? string.Join(',', pixel);
    }

    /// <summary>Its size, and the colours near its corners in reading order.</summary>
    public static string Looks(this Image image) =>
        $"{image.Width}x{image.Height} {image.ColourAt(0.1, 0.1)} {image.ColourAt(0.9, 0.1)} {image.ColourAt(0.1, 0.9)} {image.ColourAt(0.9, 0.9)}";

    public static IEnumerable<string> FramesLook(this Image strip) =>
        Enumerable
            .Range(0, strip.Height / strip.PageHeight)
            .Select(i => strip.Crop(0, i * strip.PageHeight, strip.Width, strip.PageHeight).Looks());

    public static async Task<JsonNode> UploadAsync(this ApiClient api, byte[] content, string filename, string more = "") =>
        (await api.SendAsync("POST", $"/api/assets?filename={Uri.EscapeDataString(filename)}{more}", new ByteArrayContent(content))).Expect(
            201
        );

    public static async Task<(byte[] Bytes, string? Type)> FetchAsync(this ApiClient api, string address, params (string, string)[] headers)
    {
        using var response = await (api with { Token = null }).OpenAsync("GET", address, null, headers);
        var bytes = await response.Content.ReadAsByteArrayAsync();
        Assert.True(response.IsSuccessStatusCode, $"{address}: {response.StatusCode} {System.Text.Encoding.UTF8.GetString(bytes)}");
        return (bytes, response.Content.Headers.ContentType?.ToString());
    }

    public static async Task<Image> VariantAsync(this ApiClient api, JsonNode asset, string parameters, string options = "")
    {
        var (bytes, type) = await api.FetchAsync($"{asset.Text("url")}?{parameters}");
        if (Environment.GetEnvironmentVariable("SCREENSHOTS") is { } folder)
            await File.WriteAllBytesAsync(Path.Combine(folder, $"{asset.Text("filename")} {parameters}.{type![6..]}"), bytes);
        return Image.NewFromBuffer(bytes, options);
    }
}
