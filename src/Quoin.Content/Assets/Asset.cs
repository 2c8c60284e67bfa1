using System.Text.Json.Nodes;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Assets;

/// <summary>What a look at an asset's content has shown.</summary>
internal sealed record Measures
{
    public const string NotAPicture = "not_a_picture";

    public int? Width { get; init; }

    public int? Height { get; init; }

    public string? Placeholder { get; init; }

    /// <summary>Of a text.</summary>
    public string? Charset { get; init; }

    /// <summary>Why a picture cannot be decoded.</summary>
    public Flaw? Problem { get; init; }
}

/// <summary>What is known of an asset besides its content.</summary>
internal sealed record Asset(string Name, string Id, string Filename, long Size, DateTime CreatedAt)
{
    public static readonly (double X, double Y) Middle = (0.5, 0.5);

    /// <summary>Null until its content has been looked at.</summary>
    public Measures? Measures { get; init; }

    public string Alt { get; init; } = "";

    public (double X, double Y) Focus { get; init; } = Middle;

    public IReadOnlyList<string> Tags { get; init; } = [];

    /// <summary>Signs a private asset's addresses; null for a public one.</summary>
    public string? Secret { get; init; }

    /// <summary>When its content last came in. Someone may be about to use it then, however old it is.</summary>
    public DateTime UploadedAt { get; init; } = CreatedAt;

    public string Url => AssetNames.UrlPrefix + Name;

    public static QuoinException NotFound() => new(Failure.NotFound, "asset_not_found", "There is no asset with that name.");

    /// <summary>One of its addresses, with any parameters, as it can be fetched now.</summary>
    public string Fetchable(string address) => Secret is null ? address : Signatures.Add(address, Name, Secret, DateTime.UtcNow);

    public JsonObject ToJson(string url) =>
        new()
        {
            ["url"] = url,
            ["name"] = Name,
            ["filename"] = Filename,
            ["contentType"] = MediaTypes.Of(Name),
            ["size"] = Size,
            ["width"] = Measures?.Width,
            ["height"] = Measures?.Height,
            ["alt"] = Alt,
            ["focus"] = new JsonObject { ["x"] = Focus.X, ["y"] = Focus.Y },
            ["placeholder"] = Measures?.Placeholder,
        };

    /// <summary>With what only those who keep the library see.</summary>
    public JsonObject ToLibraryJson()
    {
        var json = ToJson(Url);
        json["tags"] = new JsonArray([.. Tags.Select(tag => (JsonNode)tag)]);
        json["private"] = Secret is not null;
        if (Secret is not null)
            json["signedUrl"] = Fetchable(Url);
        json["problem"] = Measures?.Problem is { } problem
            ? new JsonObject { ["code"] = problem.Code, ["message"] = problem.Message }
            : null;
        json["createdAt"] = Timestamps.Format(CreatedAt);
        return json;
    }
}
