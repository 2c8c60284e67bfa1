using Quoin.Schema.Models;
using static Quoin.Schema.Emit.TypeScript.TypeScriptSyntax;

namespace Quoin.Schema.Emit.TypeScript;

/// <summary>Each model as a read gives it where entries may be incomplete.</summary>
internal static class LooseTypes
{
    public static void Write(CodeWriter code, CompiledSchema schema)
    {
        foreach (var union in schema.Unions)
            code.Lines(["", $"export type Loose_{union.Name} = {AnyOf(union.Members.Select(LooseType))};"]);

        foreach (var model in schema.Models)
        {
            code.Line();
            code.Block($"export interface Loose_{model.Name} {{", "}", () =>
            {
                if (model.CarriesTypeTag)
                    code.Line($"$type: {Quote(model.Name)};");
                foreach (var field in model.Fields)
                {
                    code.Comment(field.Description);
                    code.Line(Property(model, field));
                }
            });
        }
    }

    private static string Property(Model model, Field field) =>
        Incompleteness.AlwaysShows(model, field)
            ? $"{Key(field.Name)}: {LooseType(field.Type)};"
            : $"{Key(field.Name)}?: {LooseType(field.Type)} | null | undefined;";

    private static string LooseType(FieldType type) =>
        Spell(type, named => named is ScalarType scalar ? scalar.Kind.Spellings.TypeScript : $"Loose_{named}");
}
