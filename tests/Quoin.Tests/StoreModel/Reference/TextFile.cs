using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;

namespace Quoin.Tests.StoreModel.Reference;

/// <summary>An asset. Its name follows from its content, so it needs no label.</summary>
internal sealed record TextFile(string Content)
{
    /// <summary>The library has them all when a sequence starts.</summary>
    public static readonly IReadOnlyList<TextFile> All = [new("one"), new("two"), new("three")];

    public string Name { get; } = $"{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(Content)))[..40]}.txt";

    public string Url => $"/assets/{Name}";

    public bool IsIn(JsonNode? value) => value?.ToJsonString().Contains(Url) == true;

    public JsonNode? ReplacedIn(JsonNode? value, TextFile successor) =>
        IsIn(value) ? JsonNode.Parse(value!.ToJsonString().Replace(Url, successor.Url)) : value;

    public override string ToString() => Name;
}
