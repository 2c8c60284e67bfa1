using System.Text;
using System.Text.Json.Nodes;
using Quoin.Schema.Binding;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;
using Quoin.Tests.Support;

namespace Quoin.Tests.Compiler;

public sealed class LanguageTests
{
    private const string Saved =
        "model Café @description(\"Crème\nbrûlée\") {\n  name: String { required, default: \"€5\" } // “note”\n}\n";

    private static JsonObject Field(string schema, string name) => SchemaWriter.Write(Schemas.Valid(schema).Models[0].Find(name)!);

    [Theory]
    [InlineData("a: String { required: true  maxLength: 20 }")]
    [InlineData("a: String { required, maxLength: 20, }")]
    [InlineData("a: String @required @maxLength(20)")]
    [InlineData("a\n:\nString /* c */ { required } /** d */ @maxLength( 20 ) // e\n")]
    public void The_spellings_of_an_attribute_mean_the_same(string field) =>
        Field($"model M {{ {field} }}", "a")
            .Is("""{"name":"a","type":{"kind":"scalar","name":"String"},"required":true,"unset":"zero","maxLength":20}""");

    [Fact]
    public void A_field_is_optional_in_laizy_and_required_in_flowform()
    {
        var schema = Schemas.Valid(
            "model L { a: Int  b: Int?  c: Part }\n---\nmodel F @entry { a Number  b Number?  c L } model Part { x String }"
        );

        Assert.Equal(
            [
                "L.a False Zero ScalarType",
                "L.b False Null ScalarType",
                "L.c False Null NestedType",
                "F.a True LeftOut ScalarType",
                "F.b False LeftOut ScalarType",
                "F.c True LeftOut ReferenceType",
            ],
            schema.Collections.SelectMany(model =>
                model.Fields.Select(field => $"{model.Name}.{field.Name} {field.IsRequired} {field.UnsetReads} {field.Type.GetType().Name}")
            )
        );
    }

    [Fact]
    public void Keywords_are_good_names()
    {
        var schema = Schemas.Valid(
            """
            fn fn(fn: String) => String
            fn as(as: String) => String
            model Car @entry {
              model Part { description: "x" }
              union String -> fn as attribute
              fn String -> fn as as default
              type String
            }
            model Part { name String }
            """
        );

        Assert.Equal(
            ["model", "union", "attribute fn", "fn", "default as", "type"],
            schema.Models[0].Fields.Select(field => $"{field.Name} {field.Pipe?.Function.Name}".Trim())
        );
    }

    [Theory]
    [InlineData(""" "a\n\t\"\\\/\u00e9\ud83c\udf75" """, "a\n\t\"\\/é🍵")]
    [InlineData(""" 'it\'s "so"' """, "it's \"so\"")]
    [InlineData(""" "\d+\.\u12" """, @"\d+\.\u12")]
    [InlineData("\"one\r\ntwo // no comment\rthree\"", "one\ntwo // no comment\nthree")]
    public void Strings_take_escapes_and_keep_other_backslashes(string literal, string value) =>
        Assert.Equal(value, Schemas.Valid($"model M @description({literal}) {{ }}").Models[0].Description);

    [Theory]
    [InlineData("Float", "-2.5", "-2.5")]
    [InlineData("Int[]", "[1, -2,]", "[1,-2]")]
    [InlineData("DateTime", "\"2024-01-15T10:30+01:00\"", "\"2024-01-15T09:30:00.000Z\"")]
    [InlineData("DateTime", "\"now\"", "\"now\"")]
    [InlineData("Json", "[true, \"x\"]", "[true,\"x\"]")]
    public void A_default_is_kept_in_its_stored_form(string type, string literal, string stored) =>
        Field($"model M {{ a: {type} {{ default: {literal} }} }}", "a")["default"].Is(stored);

    [Fact]
    public void A_declared_name_wins_over_the_newer_built_in_types() =>
        Field("model M { a: Image } model Image @embedded { url: ImageType }", "a")["type"].Is("""{"kind":"model","name":"Image"}""");

    [Fact]
    public void Pipes_add_siblings_that_take_the_attributes_after_them()
    {
        var model = Schemas
            .Valid(
                """
                fn count(text: String) => Int
                model M @entry {
                  one String @description("source") -> DALLE3 as picture @description("output") -> fn count as size
                  many String[]? -> DALLE3 as pictures
                }
                """
            )
            .Models[0];

        Assert.Equal(
            [
                "one String True source ",
                "picture Image True output one",
                "size Int True  one",
                "many String[] False  ",
                "pictures Image[] False  many",
            ],
            model.Fields.Select(field => $"{field.Name} {field.Type} {field.IsRequired} {field.Description} {field.Pipe?.Source}")
        );
    }

    [Fact]
    public void Declared_attributes_keep_their_arguments_by_name() =>
        Field(
            "attribute seo(weight: Number, label: String?) attribute pinned model M { a: String @seo(2, label: \"x\") { pinned: true } }",
            "a"
        )["attributes"]
            .Is("""[{"name":"seo","arguments":{"weight":2,"label":"x"}},{"name":"pinned","arguments":{}}]""");

    [Fact]
    public void The_stored_form_of_a_schema_reads_back_the_same()
    {
        var written = JsonText.Write(SchemaWriter.Write(Schemas.Valid(Generation.Samples.Everything)));

        Assert.Equal(written, JsonText.Write(SchemaWriter.Write(SchemaReader.Read(written))));
    }

    [Theory]
    [InlineData("utf-8 with a mark")]
    [InlineData("utf-16")]
    [InlineData("utf-16 big-endian")]
    [InlineData("utf-16 without a mark")]
    [InlineData("crlf")]
    [InlineData("cr")]
    [InlineData("no-break spaces")]
    [InlineData("windows-1252")]
    public void A_file_means_the_same_however_it_was_saved(string form)
    {
        byte[] bytes = form switch
        {
            "utf-8 with a mark" => Encoding.UTF8.GetBytes("\uFEFF" + Saved),
            "utf-16" => Encoding.Unicode.GetBytes("\uFEFF" + Saved),
            "utf-16 big-endian" => Encoding.BigEndianUnicode.GetBytes("\uFEFF" + Saved),
            "utf-16 without a mark" => Encoding.Unicode.GetBytes(Saved),
            "crlf" or "cr" => Encoding.UTF8.GetBytes(Saved.Replace("\n", form == "cr" ? "\r" : "\r\n")),
            "no-break spaces" => Encoding.UTF8.GetBytes(Saved.Replace(' ', '\u00A0')),
            _ => TextDecoder.Windows1252.GetBytes(Saved),
        };

        var compilation = Compilation.Compile([SourceFile.FromBytes("schema.laizy", bytes)]);

        SchemaWriter.Write(compilation.Schema!).Is(SchemaWriter.Write(Schemas.Valid(Saved)));
        Assert.Equal(
            form == "windows-1252" ? ["QN0001 Warning 1:10"] : [],
            compilation.Diagnostics.Select(d => $"{d.Code} {d.Severity} {d.Position.Line}:{d.Position.Column}")
        );
    }

    [Fact]
    public async Task Patterns_match_as_they_do_in_JavaScript()
    {
        string[] patterns =
        [
            "^a$",
            @"^\d+$",
            @"^\w+$",
            @"\s",
            "^.$",
            @"\bé",
            @"^\p{L}+$",
            "[^]",
            @"^(?<x>a)\k<x>$",
            @"^[a-z\-_]+$",
            @"a\_b",
            "(?<=a)b",
        ];
        string[] texts = ["a", "a\n", "aa", "٣", "12", "é", "\u00A0", "🍵", "\r", "a_b", "ab", ""];
        const string Script = """
            const [patterns, texts] = JSON.parse(process.argv[1]);
            const compile = (source) => { try { return new RegExp(source, "u"); } catch { return new RegExp(source); } };
            console.log(JSON.stringify(patterns.map((source) => texts.map((text) => compile(source).test(text)))));
            """;

        var node = await Child.RunAsync("node", ["-e", Script, System.Text.Json.JsonSerializer.Serialize(new[] { patterns, texts })], ".");

        System
            .Text.Json.JsonSerializer.SerializeToNode(patterns.Select(source => texts.Select(new Pattern(source).IsMatch)))
            .Is(node.Succeeded().Json);
    }

    [Fact]
    public void Declared_attributes_and_models_win_over_the_newer_built_in_ones()
    {
        var schema = Schemas.Valid(
            """
            attribute label(text: String, size: Int?)
            attribute check(rules: String[])
            attribute showIf(on: Boolean)
            attribute singleton
            attribute from(n: Int)
            model Post @singleton @check(rules: ["a > b"]) { day: Date @label("Day", 2) @showIf(true)  slug: Slug { from: 3 }  check: Int }
            model Date { }
            model Slug @embedded { }
            """
        );

        SchemaWriter
            .Write(schema.Models[0])
            .Is(
                """
                {"name":"Post","kind":"collection","dialect":"laizy","stored":true,
                 "attributes":[{"name":"singleton","arguments":{}},{"name":"check","arguments":{"rules":["a > b"]}}],
                 "fields":[
                   {"name":"day","type":{"kind":"reference","name":"Date"},"required":false,"unset":"null",
                    "attributes":[{"name":"label","arguments":{"text":"Day","size":2}},{"name":"showIf","arguments":{"on":true}}]},
                   {"name":"slug","type":{"kind":"model","name":"Slug"},"required":false,"unset":"null","attributes":[{"name":"from","arguments":{"n":3}}]},
                   {"name":"check","type":{"kind":"scalar","name":"Int"},"required":false,"unset":"zero"}]}
                """
            );
    }
}
