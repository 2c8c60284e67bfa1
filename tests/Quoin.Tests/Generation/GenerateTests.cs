using Quoin.Schema;
using Quoin.Schema.Emit;
using Quoin.Tests.Support;

namespace Quoin.Tests.Generation;

public sealed class GenerateTests
{
    private const string Strictest = """
        "strict": true, "noEmit": true, "target": "es2020", "lib": ["es2020"], "types": [], "exactOptionalPropertyTypes": true, "noUncheckedIndexedAccess": true,
        "noUnusedLocals": true, "noUnusedParameters": true, "noPropertyAccessFromIndexSignature": true, "erasableSyntaxOnly": true, "verbatimModuleSyntax": true, "declaration": true
        """;

    [Fact]
    public async Task The_types_and_the_JSON_Schema_are_in_each_dialects_style_and_the_same_every_time()
    {
        await using var project = await Sandbox.CreateAsync(Samples.Everything, syncs: false);

        var first = (await project.RunAsync("generate")).Succeeded();
        await project.RunAsync("generate", "--out", "again");

        Assert.Equal(
            "generated/laizy/types.ts\ngenerated/laizy/client.ts\ngenerated/laizy/index.ts\ngenerated/laizy/Quiz.schema.json\n",
            first.Out
        );
        foreach (var name in (string[])["types.ts", "client.ts", "index.ts", "Quiz.schema.json"])
            Assert.Equal(project.Read($"generated/laizy/{name}"), project.Read($"again/{name}"));
        foreach (var name in (string[])["types.ts", "index.ts", "Quiz.schema.json"])
            Repository.MatchSnapshot($"Generation/Snapshots/{name}", project.Read($"again/{name}"));
    }

    [Theory]
    [InlineData("""{ "compilerOptions": { "module": "esnext", /* c */ "moduleResolution": "Bundler", } }""", "./types\"")]
    [InlineData("""{ "compilerOptions": { "module": "NodeNext" } }""", "./types.js\"")]
    public async Task The_code_compiles_under_the_strictest_options_whatever_the_names(string baseConfig, string import)
    {
        await using var project = await Sandbox.CreateAsync(Samples.Awkward, syncs: false);
        project.Write("package.json", """{ "type": "module" }""");
        project.Write("base.json", baseConfig);
        project.Write("tsconfig.json", $$"""{ "extends": "./base", "compilerOptions": { {{Strictest}} } }""");
        project.Write(
            "names.ts",
            """
            import type { CreateInput as Input } from "./generated/laizy/client.js";
            import type { CreateInput, QueryResult, UpdateInput } from "./generated/laizy/index.js";
            import { imageUrl as resized } from "./generated/laizy/client.js";
            import type { imageUrl, IncludedAsset } from "./generated/laizy/index.js";
            export const shown = (picture: imageUrl, caption: IncludedAsset): string => resized(picture.a) + caption.a;
            export const copy = (one: CreateInput, other: QueryResult): [Input<"CreateInput">, UpdateInput<"QueryResult">] => [one, other];
            """
        );

        (await project.RunAsync("generate")).Succeeded();

        Assert.Contains(import, project.Read("generated/laizy/index.ts"));
        (await project.TscAsync()).Succeeded();
    }

    [Theory]
    [InlineData("es2022,dom", "")]
    [InlineData("es2022", "\"node\"")]
    public async Task The_fetch_option_fits_each_platforms_fetch(string libraries, string types)
    {
        await using var project = await Sandbox.CreateAsync("model Post { title: String }", syncs: false);
        project.Copy("tests/Quoin.Tests/Generation/Programs");
        project.Write(
            "platform.json",
            $$"""{ "extends": "./tsconfig", "files": ["fetch.ts"], "compilerOptions": { "types": [{{types}}], "exactOptionalPropertyTypes": true } }"""
        );
        (await project.RunAsync("generate")).Succeeded();

        (await project.TscAsync("--project", "platform.json", "--lib", libraries)).Succeeded();
    }

    [Fact]
    public async Task A_file_that_was_not_generated_is_neither_overwritten_nor_deleted()
    {
        await using var project = await Sandbox.CreateAsync("model Deck @entry { title String }", syncs: false);
        project.Write("generated/quoin/notes.md", "mine");
        project.Write("lib/index.ts", "export const mine = 1;");

        (await project.RunAsync("generate")).Succeeded();
        (await project.RunAsync("generate", "--out", "lib")).FailedWith(
            "lib/index.ts was not generated, so it is not overwritten. Move it, or choose another folder with --out."
        );

        Assert.Equal(
            [
                "generated/quoin/Deck.schema.json",
                "generated/quoin/client.ts",
                "generated/quoin/index.ts",
                "generated/quoin/notes.md",
                "generated/quoin/types.ts",
                "lib/index.ts",
                Sandbox.Flowform,
            ],
            project.Files()
        );
        Assert.Equal("export const mine = 1;", project.Read("lib/index.ts"));
    }

    [Fact]
    public void A_schema_that_explodes_when_inlined_is_refused()
    {
        var schema = Schemas.Valid(
            "model M0 @entry { a M1 b M1 } "
                + string.Concat(Enumerable.Range(1, 40).Select(i => $"model M{i} {{ a M{i + 1} b M{i + 1} }} "))
                + "model M41 { a String }"
        );

        Assert.Equal("schema_too_large", Assert.Throws<QuoinException>(() => JsonSchemaEmitter.Emit(schema.Models[0])).Code);
    }

    [Theory]
    [InlineData(Samples.Everything)]
    [InlineData(Samples.Modelled)]
    [InlineData(Samples.Awkward)]
    public async Task Real_validators_accept_the_OpenAPI_document_and_the_JSON_Schemas(string schema)
    {
        await using var project = await Sandbox.CreateAsync(schema, syncs: false);
        project.Copy("tests/Quoin.Tests/Generation/Programs");

        (await project.RunAsync("generate", "--target", "openapi,json-schema", "--out", "out")).Succeeded();

        (await project.NodeAsync("validate.mjs", "out")).Succeeded();
    }

    [Theory, BothEngines]
    public async Task A_Node_program_reads_and_writes_through_the_generated_client(Engine engine)
    {
        await using var project = await Sandbox.CreateAsync(Samples.Everything, engine);
        project.Copy("tests/Quoin.Tests/Generation/Programs");
        project.Environment["QUOIN_LLM"] = "sample";
        var (_, api) = await project.ServeAsync();
        (await project.RunAsync("generate", "--target", "typescript,openapi")).Succeeded();

        (await project.TscAsync()).Succeeded();

        (await project.NodeAsync("dist/client.js", api.Url, api.Token!, await project.TokenAsync("content:read"))).Succeeded();
        (await project.NodeAsync("validate.mjs", "generated/laizy", api.Url, api.Token!)).Succeeded();
    }

    [Fact]
    public async Task A_CSharp_program_reads_and_writes_through_the_generated_client()
    {
        await using var project = await Sandbox.CreateAsync(Samples.Everything);
        project.Environment["QUOIN_LLM"] = "sample";
        var (_, api) = await project.ServeAsync();
        project.Copy("tests/Quoin.Tests/Generation/Programs/csharp", "app");
        (await project.RunAsync("generate", "--target", "csharp", "--out", "app")).Succeeded();

        // The awkward schema's client is compiled too, in namespaces of its own.
        project.WriteSchema(Samples.Awkward);
        (await project.RunAsync("generate", "--target", "csharp", "--out", "awkward")).Succeeded();
        project.Write(
            "app/Awkward.cs",
            project.Read("awkward/QuoinClient.cs").Replace("Quoin.Client", "Awkward.Client").Replace("Quoin.Generated", "Awkward.Generated")
        );

        (await Child.RunAsync("dotnet", ["build", "-o", "out", "--disable-build-servers"], project.PathOf("app"))).Succeeded();
        var run = await Child.RunAsync("dotnet", ["out/App.dll", api.Url, api.Token!], project.PathOf("app"));

        Assert.Equal(
            """
            created Tides by Ada, draft 1, 2026-03-01T00:00:00.0000000+00:00, Prose left
            updated rating unset, views 7, revision 2
            refused 412 stale_revision
            refused 422 title too_long
            found 1 of 3, walked 3, missing True
            long query 1 1, merged {"a":1,"b":2}
            history update create, restored 4.5
            composed Choice Pictured Choice
            unpublished True, only on request True
            uploaded text/plain 2

            """,
            run.Succeeded().Out
        );
    }

    [Fact]
    public async Task The_TypeScript_client_has_singletons_and_inverses()
    {
        await using var project = await Sandbox.CreateAsync(Samples.Modelled);
        project.Copy("tests/Quoin.Tests/Modelling/Programs");
        foreach (var name in (string[])["tsconfig.json", "package.json"])
            project.Write(name, File.ReadAllText(Repository.PathOf($"tests/Quoin.Tests/Generation/Programs/{name}")));
        var (_, api) = await project.ServeAsync();

        (await project.RunAsync("generate")).Succeeded();
        (await project.TscAsync()).Succeeded();
        (await project.NodeAsync("dist/client.js", api.Url, api.Token!)).Succeeded();
    }

    [Fact]
    public async Task The_CSharp_client_has_singletons_inverses_and_days()
    {
        await using var project = await Sandbox.CreateAsync(Samples.Modelled);
        project.Copy("tests/Quoin.Tests/Generation/Programs/csharp", "app");
        project.Copy("tests/Quoin.Tests/Modelling/Programs", "app");
        var (_, api) = await project.ServeAsync();

        (await project.RunAsync("generate", "--target", "csharp", "--out", "app")).Succeeded();
        (await Child.RunAsync("dotnet", ["build", "-o", "out", "--disable-build-servers"], project.PathOf("app"))).Succeeded();
        Assert.Equal(
            "spring-fair 2030-02-28, talks Tides, only if included True\nmissing True, then Site with Spring Fair\n",
            (await Child.RunAsync("dotnet", ["out/App.dll", api.Url, api.Token!], project.PathOf("app"))).Succeeded().Out
        );
    }
}
