using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Schema.Emit.TypeScript;

internal static class TypeScriptSyntax
{
    public static string Quote(string text) => JsonText.Write(text);

    /// <summary>Compilers disagree on which letters beyond ASCII make a name, and all accept a quoted one.</summary>
    public static string Key(string name) => name.All(char.IsAscii) ? name : Quote(name);

    public static void Comment(this CodeWriter code, string? text)
    {
        if (string.IsNullOrWhiteSpace(text))
            return;

        // tsc's stripInternal drops whatever a comment marks as internal.
        var lines = text.Replace("*/", "*\\/")
            .Replace("@internal", "@\u200Binternal")
            .Trim()
            .ReplaceLineEndings("\n")
            .Split('\n')
            .Select(line => Wording.Printable(line).TrimEnd())
            .ToList();
        code.Lines(lines is [var only] ? [$"/** {only} */"] : ["/**", .. lines.Select(line => $" * {line}".TrimEnd()), " */"]);
    }

    /// <summary>Spells a type. <paramref name="named"/> spells scalars, nested models and unions, which depend on the file.</summary>
    public static string Spell(FieldType type, Func<FieldType, string> named) =>
        type switch
        {
            LiteralType => type.ToString(),
            ListType list => Spell(list.Item, named) is var item && item.Contains('|') ? $"({item})[]" : $"{item}[]",
            ReferenceType => "string",
            _ => named(type),
        };

    public static string AnyOf(IEnumerable<string> types) => string.Join(" | ", types.Distinct().DefaultIfEmpty("never"));

    /// <summary>Whether the read type admits null. A plain optional DateTime does not, because Laizy documents it as <c>Date</c>.</summary>
    public static bool ReadsNull(Field field) =>
        field is { IsRequired: false, UnsetReads: UnsetReading.Null }
        && (field.IsNullable || (field.Default is null && !field.Type.TakesNullAsZero));
}
