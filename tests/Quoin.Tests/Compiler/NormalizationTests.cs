using System.Text.Json.Nodes;
using Quoin.Schema.Text;
using Quoin.Tests.Support;

namespace Quoin.Tests.Compiler;

public sealed class NormalizationTests
{
    /// <summary>Unicode never changes the forms of a character that it has, so Node's newer tables agree on those of ours.</summary>
    [Fact]
    public async Task The_normal_forms_are_those_of_Node()
    {
        static bool IsListed(int code) =>
            CharacterTable.MayChange(code) || CharacterTable.PartsOf(code, forCompatibility: true) is not null;
        var listed = Enumerable.Range(0, 0x110000).Where(IsListed).Select(char.ConvertFromUtf32).ToArray();
        string[] common =
        [
            .. "aeoAuſι가각\u1100\u1161\u11A8\u0301\u0307\u0323\u0328\u0345\u031B\u3099かｶﾞ\u0B47\u0B3E ".Select(c => $"{c}"),
        ];
        var random = new Random(1);
        var mixed = Enumerable
            .Range(0, 20_000)
            .Select(_ =>
                string.Concat(random.GetItems(common, 3)) + random.GetItems(listed, 1)[0] + string.Concat(random.GetItems(common, 3))
            );
        string[] texts = [.. listed, .. mixed];
        await using var folder = new Sandbox();
        folder.Write("texts.json", new JsonArray([.. texts.Select(text => (JsonNode)text)]).ToJsonString());
        const string Script =
            "console.log(JSON.stringify(require('./texts.json').map(t => ['NFC', 'NFD', 'NFKC'].map(f => t.normalize(f)).join('|'))))";

        var expected = JsonNode.Parse((await Child.RunAsync("node", ["-e", Script], folder.Root)).Succeeded().Out)!.AsArray();

        Assert.Equal(
            expected.Select(forms => (string)forms!),
            texts.Select(text => $"{Normalization.Composed(text)}|{Normalization.Decomposed(text)}|{Normalization.Compatible(text)}")
        );
    }
}
