using CsCheck;
using Quoin.Schema.Binding;
using Quoin.Schema.Diagnostics;
using Quoin.Schema.Emit.TypeScript;
using Quoin.Schema.Text;
using Quoin.Tests.Support;

namespace Quoin.Tests.Compiler;

public sealed class ParserPropertyTests
{
    private static readonly Gen<string> Piece = Gen.OneOf<string>([
        .. "model union fn attribute as A B a b String Int Json DALLE3 true entry embedded default required unique pattern min"
            .Split(' ')
            .Select(word => $"{word} "),
        .. "{ } [ ] ( ) : , ; ? @ = | -> => \" ' “ ” \\ // /* */ # - . 1 -2.5 1e999 \"x\" \n \r \0 \uD800 🍵".Split(' '),
    ]);

    public static readonly Gen<string> TokenSoup = Piece.Array[0, 60].Select(string.Concat);

    /// <summary>A real schema with a few stretches replaced, which gets further into the binder than random text does.</summary>
    public static readonly Gen<string> Damaged = Gen.Select(
        Gen.OneOf<string>([.. Sandbox.FilesOf(Generation.Samples.Everything).Select(file => file.Text)]),
        Gen.Select(Gen.Double[0, 1], Gen.Int[0, 12], Gen.OneOf(Piece, Gen.Const(""))).Array[0, 3],
        (text, edits) => edits.Aggregate(text, (edited, edit) =>
            {
                var start = (int)(edit.Item1 * edited.Length);
                return edited.Remove(start, Math.Min(edit.Item2, edited.Length - start)).Insert(start, edit.Item3);
            })
    );

    [Fact]
    public void Any_text_compiles_without_throwing_and_round_trips() => Gen.String.Sample(Check, iter: 5000);

    [Fact]
    public void Any_sequence_of_tokens_compiles_without_throwing_and_round_trips() => TokenSoup.Sample(Check, iter: 20_000);

    [Fact]
    public void Any_damaged_schema_compiles_without_throwing_and_round_trips() => Damaged.Sample(Check, iter: 3000);

    [Fact]
    public void Any_bytes_decode() => Gen.Byte.Array.Sample(bytes => Check(SourceFile.FromBytes("a.laizy", bytes).Text), iter: 3000);

    private static void Check(string text)
    {
        foreach (var name in (string[])["a.laizy", "a.flowform"])
        {
            var compilation = Compilation.Compile([new SourceFile(name, text)]);

            Assert.Equal(
                text,
                string.Concat(compilation.Files[0].Tokens().Select(token => text[token.FullSpan.Start..token.FullSpan.End]))
            );
            Assert.All(compilation.Diagnostics, problem =>
                Assert.Contains($"{name}:{problem.Position.Line}:", DiagnosticRenderer.Render(problem))
            );
            if (compilation.Schema is { } schema)
                Assert.Equal(3, TypeScriptEmitter.Emit(schema, "").Count());
        }
    }
}
