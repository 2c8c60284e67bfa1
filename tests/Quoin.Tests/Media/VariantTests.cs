using NetVips;
using Quoin.Tests.Support;
using static Quoin.Tests.Media.Pictures;

namespace Quoin.Tests.Media;

public sealed class VariantTests
{
    /// <summary>What a camera would store for the upright picture, under each of Exif's orientations.</summary>
    private static Image Stored(Image upright, int orientation) =>
        (
            orientation switch
            {
                1 => upright,
                2 => upright.FlipHor(),
                3 => upright.Rot180(),
                4 => upright.FlipVer(),
                5 => upright.Rot90().FlipHor(),
                6 => upright.Rot270(),
                7 => upright.Rot270().FlipHor(),
                _ => upright.Rot90(),
            }
        ).Tagged(orientation);

    [Theory]
    [InlineData(".jpg")]
    [InlineData(".png")]
    [InlineData(".webp")]
    public async Task Each_orientation_is_measured_shrunk_and_cut_upright(string format)
    {
        await using var site = await Site.StartAsync(Engine.Sqlite, "");
        foreach (var orientation in Enumerable.Range(1, 8))
        {
            var asset = await site.Admin.UploadAsync(Stored(Quarters(), orientation).WriteToBuffer(format), $"turn{orientation}{format}");

            Assert.Equal((400, 200), ((int)asset["width"]!, (int)asset["height"]!));
            var placeholder = Image.NewFromBuffer(Convert.FromBase64String(asset.Text("placeholder")["data:image/webp;base64,".Length..]));
            Assert.Equal((16, 8), (placeholder.Width, placeholder.Height));
            var small = await site.Admin.VariantAsync(asset, "w=100");
            Assert.Equal("100x50 red green blue yellow", small.Looks());
            Assert.False(small.Contains("exif-data"));
            Assert.Equal(
                "50x50 green green yellow yellow",
                (await site.Admin.VariantAsync(asset, "w=50&h=50&fit=cover&focus=1,0")).Looks()
            );
        }
    }

    [Fact]
    public async Task A_variant_fits_or_covers_its_box_and_is_never_enlarged()
    {
        await using var site = await Site.StartAsync(Engine.Sqlite, "");
        var asset = await site.Admin.UploadAsync(Quarters().PngsaveBuffer(), "quarters.png");
        (string Parameters, string Looks)[] cases =
        [
            ("h=50", "100x50 red green blue yellow"),
            ("w=100&h=100", "100x50 red green blue yellow"),
            ("w=99999999999999", "400x200 red green blue yellow"),
            ("w=100.4&fit=cover&utm=x", "100x50 red green blue yellow"),
            ("w=100&h=100&fit=cover", "100x100 red green blue yellow"),
            ("w=100&h=100&fit=cover&focus=0.1,0.5", "100x100 red red blue blue"),
            ("w=200&h=20&fit=cover&focus=0.5,0.75", "200x20 blue yellow blue yellow"),
            ("w=1000&h=2000&fit=cover&focus=0.75,0", "100x200 green green yellow yellow"),
            ("w=4000&h=1&fit=cover&focus=0,0", "400x1 red green red green"),
        ];
        foreach (var (parameters, looks) in cases)
            Assert.Equal($"{parameters} {looks}", $"{parameters} {(await site.Admin.VariantAsync(asset, parameters)).Looks()}");

        var wide = await site.Admin.UploadAsync(Quarters(5000, 100).PngsaveBuffer(), "wide.png");
        Assert.Equal(4096, (await site.Admin.VariantAsync(wide, "w=5000")).Width);
        var tall = await site.Admin.UploadAsync(Quarters(100, 5000).PngsaveBuffer(), "tall.png");
        Assert.Equal(100, (await site.Admin.VariantAsync(tall, "w=100")).Width);

        foreach (
            var bad in (string[])["w=0", "h=-1", "w=wide", "w=NaN", "q=0", "q=101", "fit=fill", "format=svg", "focus=2,0", "focus=0.5"]
        )
            Assert.Equal(
                bad.Split('=')[0],
                (await site.Admin.SendAsync("GET", $"{asset.Text("url")}?{bad}")).Expect(400)["errors"]![0].Text("path")
            );
    }

    [Fact]
    public async Task Colours_stay_when_the_profile_and_all_other_metadata_go()
    {
        await using var site = await Site.StartAsync(Engine.Sqlite, "");
        var orange = Plain(64, 64, 200, 100, 50);
        var described = orange.Mutate(image =>
        {
            image.Set(GValue.RefStrType, "exif-ifd0-ImageDescription", "my street");
            image.Set(GValue.BlobType, "xmp-data", "<x:xmpmeta xmlns:x='adobe:ns:meta/'>my street</x:xmpmeta>"u8.ToArray());
        });
        (string Filename, byte[] Content)[] originals =
        [
            ("p3.jpg", described.IccTransform("p3", inputProfile: "srgb").JpegsaveBuffer(q: 95)),
            ("cmyk.jpg", described.IccTransform("cmyk", inputProfile: "srgb").JpegsaveBuffer(q: 95)),
            ("deep.png", described.Colourspace(Enums.Interpretation.Rgb16).PngsaveBuffer(bitdepth: 16)),
            ("palette.png", described.PngsaveBuffer(palette: true)),
        ];
        Assert.True(originals[0].Content.AsSpan().IndexOf("my street"u8) > 0);

        foreach (var (filename, content) in originals)
        {
            var asset = await site.Admin.UploadAsync(content, filename);
            foreach (var format in (string[])["jpeg", "png", "webp", "avif"])
            {
                var (bytes, type) = await site.Admin.FetchAsync($"{asset.Text("url")}?w=32&format={format}");
                var variant = await site.Admin.VariantAsync(asset, $"w=32&format={format}");
                Assert.Equal(
                    ($"image/{format}", -1, false),
                    (type, bytes.AsSpan().IndexOf("my street"u8), variant.Contains("icc-profile-data"))
                );
                var off = variant.Getpoint(16, 16).Zip((double[])[200, 100, 50], (a, b) => Math.Abs(a - b)).Max();
                Assert.True(off <= (filename == "cmyk.jpg" ? 12 : 4), $"{filename} as {format} is off by {off}");
            }
        }

        var grey = await site.Admin.UploadAsync(
            Plain(64, 64, 90, 90, 90).Colourspace(Enums.Interpretation.Bw).JpegsaveBuffer(),
            "grey.jpg"
        );
        Assert.InRange((await site.Admin.VariantAsync(grey, "w=32&format=webp")).Getpoint(16, 16)[0], 87, 93);
    }

    [Fact]
    public async Task Transparency_and_animation_stay_in_the_formats_that_hold_them()
    {
        await using var site = await Site.StartAsync(Engine.Sqlite, "");
        var cutOut = await site.Admin.UploadAsync(Plain(50, 50, 255, 0, 0, 255).Embed(0, 0, 100, 50).PngsaveBuffer(), "cut-out.png");
        foreach (var format in (string[])["png", "webp", "avif"])
        {
            var variant = await site.Admin.VariantAsync(cutOut, $"w=40&format={format}");
            Assert.Equal((255, 0), (Math.Round(variant.Getpoint(5, 5)[3] / 15) * 15, Math.Round(variant.Getpoint(35, 5)[3] / 15)));
        }
        Assert.Equal("40x20 red white red white", (await site.Admin.VariantAsync(cutOut, "w=40&format=jpeg")).Looks());

        var film = Animation(Quarters(), Quarters().Rot180(), Quarters().FlipHor());
        foreach (var format in (string[])[".gif", ".webp"])
        {
            var asset = await site.Admin.UploadAsync(film.WriteToBuffer(format), $"film{format}");
            Assert.Equal(200, (int)asset["height"]!);

            var small = await site.Admin.VariantAsync(asset, "w=100", "n=-1");
            Assert.Equal(
                ["100x50 red green blue yellow", "100x50 yellow blue green red", "100x50 green red yellow blue"],
                small.FramesLook()
            );
            var cut = await site.Admin.VariantAsync(asset, "w=100&h=20&fit=cover&focus=0,0&format=webp", "n=-1");
            Assert.Equal(["100x20 red green red green", "100x20 yellow blue yellow blue", "100x20 green red green red"], cut.FramesLook());
            Assert.Equal([100, 200, 300], (int[])cut.Get("delay"));
            Assert.Equal(3, cut.Get("loop"));
            Assert.Equal("100x50 red green blue yellow", (await site.Admin.VariantAsync(asset, "w=100&format=jpeg")).Looks());
        }
    }

    [Fact]
    public async Task Auto_takes_the_best_that_the_browser_names_and_that_loses_nothing()
    {
        await using var site = await Site.StartAsync(Engine.Sqlite, "");
        var photo = (await site.Admin.UploadAsync(Quarters().JpegsaveBuffer(), "a.jpg")).Text("url") + "?format=auto";
        var film =
            (await site.Admin.UploadAsync(Animation(Quarters(), Quarters().Rot180()).GifsaveBuffer(), "a.gif")).Text("url")
            + "?format=auto";
        async Task<string?> TypeAsync(string address, string accept) => (await site.Admin.FetchAsync(address, ("Accept", accept))).Type;

        Assert.Equal("image/avif", await TypeAsync(photo, "image/avif,image/webp,*/*;q=0.8"));
        Assert.Equal("image/webp", await TypeAsync(photo, "image/avif;q=0,image/webp"));
        Assert.Equal("image/jpeg", await TypeAsync(photo, "image/*"));
        Assert.Equal("image/webp", await TypeAsync(film, "image/avif,image/webp"));
        Assert.Equal("image/gif", await TypeAsync(film, "image/avif"));
        var answer = await site.Admin.SendAsync("GET", photo);
        Assert.Equal(("Accept", "public, max-age=31536000, immutable"), (answer.Header("Vary"), answer.Header("Cache-Control")));
        Assert.Equal(304, (await site.Admin.SendAsync("GET", photo, null, ("If-None-Match", answer.Header("ETag")!))).Status);
    }
}
