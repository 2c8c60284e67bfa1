using NetVips;
using Quoin.Application.Pictures;
using Quoin.Pictures;
using Quoin.Schema;
using Quoin.Tests.Support;
using static Quoin.Tests.Media.Pictures;

namespace Quoin.Tests.Media;

public sealed class BadPictureTests
{
    private static readonly Variant Small = new(100, 100, PictureFormat.Png, 0);
    private static readonly byte[] Svg =
        """<svg xmlns="http://www.w3.org/2000/svg" width="200" height="200"><circle r="99"/></svg>"""u8.ToArray();

    private static Image Noise(int side) =>
        Image.Gaussnoise(side, side).Cast(Enums.BandFormat.Uchar).Colourspace(Enums.Interpretation.Srgb);

    [Fact]
    public async Task One_that_cannot_be_decoded_is_stored_says_why_and_costs_no_other_its_variant()
    {
        await using var site = await Site.StartAsync(Engine.Sqlite, "");
        var cases = ((string[])[".jpg", ".png", ".gif"])
            .Select(format => (format, Content: Claiming(50_000, format), Code: "picture_too_large"))
            .Concat(
                from format in (string[])[".jpg", ".png", ".gif", ".webp"]
                let whole = Noise(300).WriteToBuffer(format)
                from length in (int[])[20, whole.Length / 2]
                select (format, whole[..length], "damaged_picture")
            );

        foreach (var (i, (format, content, code)) in cases.Index())
        {
            var asset = await site.Admin.UploadAsync(content, $"bad{format}");
            Assert.Equal($"{format} {content.Length} {code} ", $"{format} {content.Length} {asset["problem"]?["code"]} {asset["width"]}");
            var refusal = (await site.Admin.SendAsync("GET", $"{asset.Text("url")}?w=100")).Refused(422, code);
            Assert.Equal(asset["problem"].Text("message"), refusal.Text("detail"));
            Assert.Equal(content, (await site.Admin.FetchAsync(asset.Text("url"))).Bytes);
            Assert.Equal(20, (await site.Admin.VariantAsync(await site.Admin.UploadAsync(Png(i), "good.png"), "w=20")).Width);
        }

        Assert.Contains("50,000 by 50,000", (await site.Admin.UploadAsync(Claiming(50_000, ".png"), "bad.png"))["problem"].Text("message"));
    }

    [Fact]
    public async Task A_wrong_extension_is_put_right_and_what_is_not_decoded_is_served_as_it_is()
    {
        await using var site = await Site.StartAsync(Engine.Sqlite, "");
        var avif = Quarters().HeifsaveBuffer(compression: Enums.ForeignHeifCompression.Av1, effort: 0);
        byte[] frames = [.. "acTL"u8, 0, 0, 0, 1, 0, 0, 0, 0];
        byte[] animatedPng = [.. Png()[..33], 0, 0, 0, 8, .. frames, .. BitConverter.GetBytes(Crc(frames)).Reverse(), .. Png()[33..]];
        (string Filename, byte[] Content, string Type, string? Problem)[] undecoded =
        [
            ("logo.svg", Svg, "image/svg+xml", null),
            ("logo.png", Svg, "image/png", "not_a_picture"),
            ("logo", Svg, "application/octet-stream", null),
            ("photo.jpg", avif, "image/avif", null),
            ("scan.jpg", Quarters().TiffsaveBuffer(), "image/tiff", null),
            ("film.png", animatedPng, "image/png", null),
        ];
        foreach (var (filename, content, type, problem) in undecoded)
        {
            var asset = await site.Admin.UploadAsync(content, filename);
            Assert.Equal((type, problem), (asset.Text("contentType"), (string?)asset["problem"]?["code"]));
            Assert.Equal(content, (await site.Admin.FetchAsync($"{asset.Text("url")}?w=10&format=webp")).Bytes);
        }

        foreach (var filename in (string[])["really-a-png.JPG", ""])
        {
            var asset = await site.Admin.UploadAsync(Png(), filename);
            Assert.Equal(("image/png", 40), (asset.Text("contentType"), (int)asset["width"]!));
        }
    }

    [Fact]
    public async Task The_decoder_itself_has_no_loader_but_the_four()
    {
        using var decoders = new Decoders(DecoderLimits.Usual);
        foreach (
            var content in (byte[][])[Svg, Quarters().TiffsaveBuffer(), Quarters().WriteToBuffer(".avif", new VOption { { "effort", 0 } })]
        )
        {
            Assert.True(Image.NewFromBuffer(content).Width >= 200);
            var refusal = await Assert.ThrowsAsync<QuoinException>(() => decoders.MakeAsync(new MemoryStream(content), Small, "", default));
            Assert.Equal("damaged_picture", refusal.Code);
        }
    }

    [Fact]
    public async Task A_picture_that_takes_too_much_time_or_memory_ends_its_process_and_the_next_gets_a_new_one()
    {
        // An interlaced picture has to be held whole, and AVIF is slow to write.
        var heavy = Plain(9000, 9000, 1, 2, 3, 4).PngsaveBuffer(compression: 1, interlace: true);
        var slow = Noise(4000).JpegsaveBuffer();
        (DecoderLimits Limits, byte[] Content, Variant Variant, string Reason)[] cases =
        [
            (DecoderLimits.Usual with { MemoryBytes = 150 << 20 }, heavy, Small, "150 MB of memory"),
            (
                DecoderLimits.Usual with
                {
                    Time = TimeSpan.FromSeconds(1),
                },
                slow,
                new Variant(4000, 4000, PictureFormat.Avif, 100),
                "1 seconds"
            ),
        ];
        foreach (var (limits, content, variant, reason) in cases)
        {
            using var decoders = new Decoders(limits);
            var refusal = await Assert.ThrowsAsync<QuoinException>(() =>
                decoders.MakeAsync(new MemoryStream(content), variant, "", default)
            );
            Assert.Equal(
                ("picture_too_large", $"This picture takes more than {reason}. Use a smaller one."),
                (refusal.Code, refusal.Message)
            );
            if (limits.Time == DecoderLimits.Usual.Time)
                Assert.Equal(40, (await decoders.MakeAsync(new MemoryStream(Png()), Small, "", default)).Width);
        }
    }
}
