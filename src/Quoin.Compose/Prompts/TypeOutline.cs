using System.Text;
using Quoin.Compose.Parsing;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;

namespace Quoin.Compose.Prompts;

/// <summary>The types in a TypeScript-like shorthand, for models that are shown no schema. Each is written once, so it grows with the schema.</summary>
internal static class TypeOutline
{
    public static string Of(Model root)
    {
        var types = new NestedType(root).Reachable().ToList();
        var tagged = types.OfType<UnionType>().SelectMany(union => union.Alternatives).ToHashSet();
        var text = new StringBuilder();
        foreach (var type in types)
        {
            if (type is UnionType union)
                text.Append($"{union} = {string.Join(" | ", union.Alternatives.Select(Spell))}\n");
            if (type is not NestedType { Model: var model })
                continue;

            text.Append(
                $"{model.Name} {{{Comment([model.Description, .. model.Checks.Select(check => $"(must hold: {check.Condition})")])}\n"
            );
            if (tagged.Contains(type))
                text.Append($"  {Vocabulary.WireTag}: \"{model.Name}\"\n");
            foreach (var field in model.Fields.Where(field => field.Pipe is null))
                text.Append(
                    $"  {field.Name}{(field.IsMandatory ? "" : "?")}: {Spell(field.Type)}{Comment([field.Description, .. Rules(field)])}\n"
                );
            text.Append("}\n");
        }
        return text.ToString().TrimEnd();
    }

    private static string Spell(FieldType type) =>
        type switch
        {
            ListType list => $"{Spell(list.Item)}[]",
            ReferenceType => $"IdOf<{type}>",
            ScalarType scalar => scalar.Kind.Spellings.Prompt,
            _ => type.ToString(),
        };

    private static IEnumerable<string?> Rules(Field field)
    {
        var limits = field.Constraints;
        (string Name, object? Value)[] rules =
        [
            ("minLength", limits.MinLength),
            ("maxLength", limits.MaxLength),
            ("minimum", limits.Min),
            ("maximum", limits.Max),
            ("pattern", limits.Pattern?.Source),
            ("minItems", limits.MinItems),
            ("maxItems", limits.MaxItems),
            ("default", field.Default is null ? null : JsonText.Write(field.Default)),
        ];
        return rules.Where(rule => rule.Value is not null).Select(rule => $"({rule.Name}: {rule.Value})");
    }

    private static string Comment(params string?[] parts) =>
        string.Join(' ', parts.Where(part => !string.IsNullOrWhiteSpace(part))).ReplaceLineEndings(" ") is { Length: > 0 } comment
            ? $" // {comment}"
            : "";
}
