using Quoin.LanguageServer.Projects;
using Quoin.Schema.Emit.TypeScript;
using Quoin.Schema.Models;
using Quoin.Schema.Syntax;
using Quoin.Schema.Text;

namespace Quoin.LanguageServer.Features;

/// <summary>The first content of a function's or a renderer's file, typed by the generated code.</summary>
internal static class Stubs
{
    public static (string Path, string Code)? For(Analysis project, Occurrence use)
    {
        if (project.CodeFolder(use.Symbol.Kind) is not { } folder || project.Layout is not { } layout)
            return null;

        var (name, from) = (use.Symbol.Name, TypeScriptSyntax.Quote(layout.ClientImport()));
        if (use.Symbol.Kind == SymbolKind.Function)
        {
            var type = project.TypeScript.Derived($"{Wording.UpperFirst(name)}Function");
            var parameters = project
                .Schema.Functions.First(function => function.Name == name)
                .Parameters.Select((_, i) => i == 0 ? "value" : $"value{i + 1}");
            return (
                Path.Combine(folder, $"{name}.ts"),
                $$"""
                import type { {{type}} } from {{from}};

                const run: {{type}} = async ({{string.Join(", ", parameters)}}) => {
                  throw new Error({{TypeScriptSyntax.Quote($"Write the body of {name} in functions/{name}.ts.")}});
                };

                export default run;

                """
            );
        }

        if (ValueType(project, use) is not var (imported, value))
            return null;
        var component = Wording.UpperFirst(name.Replace("-", "")) + "View";
        return (
            Path.Combine(folder, $"{name}.tsx"),
            $$"""
            import type { {{imported}}, Streamed } from {{from}};

            interface Props {
              /** While it streams, any part may be missing. */
              value: Streamed<{{value}}>;
              index: number;
              streaming: boolean;
            }

            export default function {{(Lexer.IsNameStart(component[0]) ? component : "View")}}({ value }: Props) {
              return <pre>{JSON.stringify(value, null, 2)}</pre>;
            }

            """
        );
    }

    private static (string Imported, string Type)? ValueType(Analysis project, Occurrence use)
    {
        if (project.Schema.Find(use.Holder.Owner ?? use.Holder.Name) is not { } model)
            return null;
        var name = project.TypeScript.Of(model.Name);
        if (use.Holder.Kind != SymbolKind.Field)
            return (name, name);

        var isItem = use.Node is AttributeSyntax { Name.Value: "itemRenderer" } && model.Find(use.Holder.Name)?.Type is ListType;
        return (name, $"NonNullable<{name}[{TypeScriptSyntax.Quote(use.Holder.Name)}]>{(isItem ? "[number]" : "")}");
    }
}
