namespace Quoin.Client.Media
{
    public sealed record ImageOptions
    {
        /// <summary>The most pixels across. A picture is never enlarged.</summary>
        public int? Width { get; init; }

        /// <summary>The most pixels down.</summary>
        public int? Height { get; init; }

        /// <summary>"contain", the default, shows all of the picture. "cover" cuts it to the shape of Width by Height.</summary>
        public string? Fit { get; init; }

        /// <summary>"jpeg", "png", "webp", "avif", or "auto" for the best that the browser takes. By default the picture's own.</summary>
        public string? Format { get; init; }

        /// <summary>From 1 to 100.</summary>
        public int? Quality { get; init; }

        /// <summary>What "cover" keeps near the middle. By default that of an included asset.</summary>
        public Focus? Focus { get; init; }
    }

    /// <summary>The addresses of a picture in other sizes and formats.</summary>
    public static class Pictures
    {
        private const int LongestSide = 4096;

        private static readonly int[] UsualWidths = [320, 640, 960, 1280, 1920, 2560, 3840];

        // One order gives a variant one address in every cache. A signature stays in front, where the server takes it off on a write.
        private static readonly string[] ParameterOrder = ["expires", "signature", "w", "h", "fit", "focus", "format", "q"];

        // Other sites have folders called "assets" too, so it goes by the form of the name.
        private static readonly Regex LibraryPicture = new(
            @"^((?!data:)[^?#]*/assets/(?:private-)?[0-9a-f]{40}\.(?:jpe?g|png|webp|gif))(?:\?([^#]*))?(#.*)?\z"
        );

        /// <summary>An address that is not of a picture in the library comes back as it is.</summary>
        public static string Url(string image, ImageOptions options) => Url(new IncludedAsset { Url = image }, options);

        /// <inheritdoc cref="Url(string, ImageOptions)"/>
        public static string Url(IncludedAsset image, ImageOptions options) =>
            Variant.Of(image, options) is { } variant ? variant.Spell(variant.Width, variant.Height) : AddressOf(image);

        /// <summary>A srcset of one shape in several widths. It is empty where there are none to choose from, so the browser takes src.</summary>
        /// <param name="options">Width and Height only give the shape for "cover".</param>
        public static string SrcSet(string image, ImageOptions? options = null, IEnumerable<int>? widths = null) =>
            SrcSet(new IncludedAsset { Url = image }, options, widths);

        /// <inheritdoc cref="SrcSet(string, ImageOptions?, IEnumerable{int}?)"/>
        public static string SrcSet(IncludedAsset image, ImageOptions? options = null, IEnumerable<int>? widths = null)
        {
            if (Variant.Of(image, options ?? new()) is not { } variant)
                return "";

            // A width that the picture cannot fill would have the browser draw it too small.
            var cut = variant.IsCut ? variant.Width / variant.Height : null;
            var shape = cut ?? (double?)image.Width / image.Height ?? double.PositiveInfinity;
            var widest = Pixels(Math.Min(image.Width ?? LongestSide, Math.Min(image.Height ?? LongestSide, LongestSide) * shape));
            var offered = (widths ?? UsualWidths).Select(width => Math.Min(Positive(width), widest)).Distinct().Order();
            return string.Join(", ", offered.Select(width => $"{variant.Spell(width, width / cut)} {width}w"));
        }

        private static string AddressOf(IncludedAsset image) => (image as LibraryAsset)?.SignedUrl ?? image.Url;

        private static int Pixels(double side) => (int)Math.Clamp(Math.Round(side, MidpointRounding.AwayFromZero), 1, LongestSide);

        private static int Positive(int value) =>
            value > 0 ? value : throw new ArgumentOutOfRangeException(nameof(value), value, "A size or a quality must be above 0.");

        /// <param name="parameters">Still encoded, so that a signature stays as it is.</param>
        private sealed class Variant(string path, Dictionary<string, string> parameters, string fragment)
        {
            public double? Width => Side("w");

            public double? Height => Side("h");

            public bool IsCut => parameters.GetValueOrDefault("fit") == "cover";

            /// <summary>The options count before what the address has, and that before the asset's focus.</summary>
            public static Variant? Of(IncludedAsset image, ImageOptions options)
            {
                var address = LibraryPicture.Match(AddressOf(image));
                if (!address.Success || image is { Size: > 0, Width: null })
                    return null;

                var parameters = new Dictionary<string, string>();
                foreach (var pair in address.Groups[2].Value.Split('&', StringSplitOptions.RemoveEmptyEntries))
                    parameters[pair.Split('=')[0]] = pair.Split('=', 2).ElementAtOrDefault(1) ?? "";

                (string, object?)[] given =
                [
                    ("w", options.Width),
                    ("h", options.Height),
                    ("fit", options.Fit),
                    ("format", options.Format),
                    ("q", options.Quality),
                ];
                foreach (var (name, value) in given)
                {
                    if (value is not null)
                        parameters[name] = value is int number ? $"{Positive(number)}" : Uri.EscapeDataString($"{value}");
                }

                var variant = new Variant(address.Groups[1].Value, parameters, address.Groups[3].Value);
                var focus = options.Focus ?? (parameters.ContainsKey("focus") ? null : image.Focus);
                if (focus is not null && variant.IsCut)
                    parameters["focus"] = FormattableString.Invariant($"{focus.X},{focus.Y}");
                if (parameters.GetValueOrDefault("focus") == "0.5,0.5")
                    parameters.Remove("focus");
                return variant;
            }

            /// <summary>The server would shorten each side by itself, which changes the shape.</summary>
            public string Spell(double? width, double? height)
            {
                var scale = IsCut && width is { } across && height is { } down ? Math.Min(1, LongestSide / Math.Max(across, down)) : 1;
                var sized = new Dictionary<string, string>(parameters);
                foreach (var (name, side) in new[] { ("w", width), ("h", height) })
                {
                    if (side is { } length)
                        sized[name] = $"{Pixels(length * scale)}";
                    else
                        sized.Remove(name);
                }
                var names = ParameterOrder.Where(sized.ContainsKey).Union(sized.Keys);
                var query = string.Join("&", names.Select(name => $"{name}={sized[name]}"));
                return path + (query.Length > 0 ? "?" : "") + query + fragment;
            }

            private double? Side(string name) => int.TryParse(parameters.GetValueOrDefault(name), out var side) && side > 0 ? side : null;
        }
    }
}
