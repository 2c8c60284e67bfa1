namespace Quoin.Client
{
    public record Query
    {
        /// <summary>Such as <c>new { views = new { gt = 10 } }</c>.</summary>
        public object? Where { get; init; }

        public string? Search { get; init; }

        /// <summary>Such as "title,slug". The other properties keep their defaults.</summary>
        public string? Select { get; init; }

        public string? Include { get; init; }

        public string? OrderBy { get; init; }

        /// <summary>"natural" sorts text blind to case and accents, with digits by their value.</summary>
        public string? Collation { get; init; }

        /// <summary>Also count the entries of all pages.</summary>
        public bool Total { get; init; }

        public int? Limit { get; init; }

        public long? Offset { get; init; }

        public string? Cursor { get; init; }

        /// <summary>Show unpublished changes.</summary>
        public bool Draft { get; init; }

        /// <summary>In Markdown, turn entry: links into their @preview paths, and assets' paths into full URLs.</summary>
        public bool Links { get; init; }

        /// <summary>"true" or a release's id. Only a reader of loose records sets it.</summary>
        internal string? Preview { get; init; }

        /// <summary>Proxies and CDNs commonly refuse an address of 8 KB.</summary>
        internal bool IsTooLongForAddress => ToQueryString().Length > 6000;

        internal string ToQueryString() =>
            "?"
            + string.Join(
                "&",
                ToJson()
                    .Select(pair =>
                        $"{pair.Key}={Uri.EscapeDataString(pair.Key == "where" ? pair.Value!.ToJsonString() : $"{pair.Value}")}"
                    )
            );

        internal JsonObject ToJson() =>
            new(
                new Dictionary<string, JsonNode?>
                {
                    ["where"] = JsonSerializer.SerializeToNode(Where),
                    ["search"] = Search,
                    ["select"] = Select,
                    ["include"] = Include,
                    ["orderBy"] = OrderBy,
                    ["collation"] = Collation,
                    ["total"] = Total ? true : (bool?)null,
                    ["limit"] = Limit,
                    ["offset"] = Offset,
                    ["cursor"] = Cursor,
                    ["draft"] = Draft ? true : (bool?)null,
                    ["links"] = Links ? true : (bool?)null,
                    ["preview"] = Preview == "true" ? true : (JsonNode?)Preview,
                }.Where(pair => pair.Value is not null)
            );
    }
}
