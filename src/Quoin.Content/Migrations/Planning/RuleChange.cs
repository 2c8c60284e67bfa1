using System.Text.Json.Nodes;
using Quoin.Content.Conversion;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Content.Migrations.Planning;

/// <summary>A rule over a model's whole values that only one of two schemas has. Renaming a field or a literal changes none.</summary>
/// <param name="Rule">A <see cref="Check"/>, a <see cref="CompoundIndex"/>, or the model that is a singleton.</param>
internal sealed record RuleChange(object Rule, bool IsAdded)
{
    public static IEnumerable<RuleChange> Between(Model old, Model next, Correspondence correspondence)
    {
        var (before, after) = (RulesOf(old, correspondence), RulesOf(next, correspondence));
        return
        [
            .. after
                .ExceptBy(before.Select(rule => rule.Identity), rule => rule.Identity)
                .Select(rule => new RuleChange(rule.Rule, IsAdded: true)),
            .. before
                .ExceptBy(after.Select(rule => rule.Identity), rule => rule.Identity)
                .Select(rule => new RuleChange(rule.Rule, IsAdded: false)),
        ];
    }

    public static IEnumerable<object> AllOf(Model model) =>
        [.. model.IsSingleton ? [model] : Array.Empty<object>(), .. model.Indexes, .. model.Checks];

    public PlanStep ToStep(Model model, Findings findings)
    {
        var (operation, impact) = (Rule is CompoundIndex { IsUnique: false }, IsAdded) switch
        {
            (true, true) => ("add_index", Impact.Safe),
            (true, false) => ("remove_index", Impact.Safe),
            (false, true) => ("tighten_constraint", Impact.Warning),
            (false, false) => ("loosen_constraint", Impact.Safe),
        };
        var fields = Wording.List((Rule as CompoundIndex)?.Fields ?? [], "and");
        var description = Rule switch
        {
            Check check => $"{(IsAdded ? "Check" : "Stop checking")} that {Wording.Excerpt($"{check.Condition}", 200)}",
            CompoundIndex { IsUnique: false } => $"{(IsAdded ? "Index" : "Stop indexing")} {fields} together",
            CompoundIndex => IsAdded ? $"Make {fields} unique together" : $"Stop requiring {fields} to be unique together",
            _ => IsAdded ? $"Make {model.Name} a singleton" : $"Let {model.Name} have many entries",
        };
        return new PlanStep(operation, model.Name, null, findings.Blocks(Rule) ? Impact.Blocked : impact, description);
    }

    private static List<Known> RulesOf(Model model, Correspondence correspondence)
    {
        string IdOf(Field field) => SystemFields.Fields.Contains(field) ? field.Name : $"#{correspondence.IdOf(field)}";

        string Identify(Expression.Path path) => string.Join('.', path.FieldsIn(model).Select(IdOf));

        string? Respell(Expression part, Check check) =>
            part switch
            {
                Expression.Path path => Identify(path),
                Expression.Constant constant => JsonText.Write(Renamed(constant.Value, RenamedWordsIn(check, model, correspondence))),
                _ => null,
            };

        return
        [
            .. model.IsSingleton ? [new Known(model, "singleton")] : Array.Empty<Known>(),
            .. model.Indexes.Select(index => new Known(
                index,
                $"index {index.IsUnique} {string.Join(' ', index.Fields.Select(name => Identify(new Expression.Path([name]))))}"
            )),
            .. model.Checks.Select(check => new Known(check, check.Condition.Spell(part => Respell(part, check)))),
        ];
    }

    /// <summary>None for a check of the next schema.</summary>
    private static ILookup<string, string> RenamedWordsIn(Check check, Model model, Correspondence correspondence)
    {
        var words =
            from field in check.FieldsIn(model).Except(SystemFields.Fields)
            let next = correspondence.After(field)
            where next is not null && next != field
            from word in new TypeChange(field.Type, next.Type, correspondence).RenamedWords
            select word;
        return words.ToLookup(word => word.From, word => word.To);
    }

    private static JsonNode? Renamed(JsonNode? value, ILookup<string, string> words) =>
        value is JsonArray items
            ? new JsonArray([.. items.Select(item => Renamed(item, words))])
            : (value.AsText() is { } word ? words[word].FirstOrDefault() : null) ?? value?.DeepClone();

    private sealed record Known(object Rule, string Identity);
}
