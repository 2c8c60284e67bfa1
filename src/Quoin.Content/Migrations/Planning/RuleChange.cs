using Quoin.Content.Conversion;
using Quoin.Schema.Models;
using Quoin.Schema.Text;

namespace Quoin.Content.Migrations.Planning;

/// <summary>A rule over a model's whole values that only one of two schemas has. Renaming a field changes none.</summary>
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

        return
        [
            .. model.IsSingleton ? [new Known(model, "singleton")] : Array.Empty<Known>(),
            .. model.Indexes.Select(index => new Known(
                index,
                $"index {index.IsUnique} {string.Join(' ', index.Fields.Select(name => Identify(new Expression.Path([name]))))}"
            )),
            .. model.Checks.Select(check => new Known(check, check.Condition.Spell(Identify))),
        ];
    }

    private sealed record Known(object Rule, string Identity);
}
