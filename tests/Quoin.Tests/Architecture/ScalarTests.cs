using System.Text.RegularExpressions;
using Quoin.Schema.Scalars;
using Quoin.Tests.Support;

namespace Quoin.Tests.Architecture;

/// <summary>A scalar is one C# file, one Studio file and at most one codec. The compiler holds the first; these hold the rest together.</summary>
public sealed class ScalarTests
{
    public static TheoryData<string> Names => [.. KnownScalars.All.Select(scalar => scalar.Name)];

    [Fact]
    public void Every_scalar_is_known_and_has_one_file_here_and_one_in_the_Studio()
    {
        var declared = typeof(Scalar).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(Scalar)) && !type.IsAbstract);
        var inStudio = Directory.GetFiles(Repository.PathOf("studio/src/scalars/types")).Select(Path.GetFileName);

        Assert.Equal(declared.Select(type => type.Name).Order(), KnownScalars.All.Select(scalar => $"{scalar.Name}Scalar").Order());
        Assert.Equal(KnownScalars.All.Select(scalar => $"{scalar.Name}.tsx").Order(), inStudio.Order());
    }

    [Theory, MemberData(nameof(Names))]
    public void The_client_has_a_codec_where_its_value_is_not_the_JSON(string name)
    {
        var spellings = KnownScalars.Find(name)!.Spellings;

        // A project's functions are given the same types, and their worker revives only dates.
        Assert.Contains(spellings.TypeScript, (string[])["string", "number", "boolean", "unknown", "Date"]);
        if (spellings.Codec is { } key)
            Assert.Matches($@"const codecs\b[^;]*\n  {Regex.Escape(key)}: \{{", File.ReadAllText(Repository.PathOf("client/src/codec.ts")));
        else
            Assert.Equal(spellings.JsonType?.Replace("integer", "number") ?? "unknown", spellings.TypeScript);
    }

    [Theory, MemberData(nameof(Names))]
    public void The_manual_lists_it(string name) =>
        Assert.Matches($@"\n\| [^|]*`{name}`[^|]* \|", File.ReadAllText(Repository.PathOf("docs/language.md")));

    [Theory, BothEngines]
    public async Task A_value_of_every_scalar_is_composed_stored_and_taken_through_a_spreadsheet(Engine engine)
    {
        var fields = string.Join(
            '\n',
            KnownScalars.All.Select(scalar => $"one{scalar}: {scalar} {{ required }}  many{scalar}: {scalar}[]")
        );
        await using var site = await Site.StartAsync(
            engine,
            $"model A {{ {fields} }} model B {{ {fields} }}",
            new() { ["QUOIN_LLM"] = "sample" }
        );

        var composed = (await site.Admin.SendAsync("POST", "/api/compose/A", """{"prompt":"Anything"}""")).Expect(201);
        var sheet = await site.Admin.SendAsync("GET", "/api/content/A/export?format=csv");
        (await site.Admin.SendAsync("POST", "/api/content/B/import?format=csv&ignore=id", sheet.Body)).Expect(200);

        Assert.All(KnownScalars.All, scalar => Assert.NotEmpty(composed.Items($"many{scalar}")));
        (await site.Admin.ListAsync("A")).Items().Single().Is(composed);
        (await site.Admin.ListAsync("B")).Items().Single().Fields().Is(composed.Fields());
    }
}
