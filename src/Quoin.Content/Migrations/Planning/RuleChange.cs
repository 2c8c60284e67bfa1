using Quoin.Content.Conversion;
using Quoin.Schema.Models;
using Quoin.Schema.Text;

namespace Quoin.Content.Migrations.Planning;

/// <summary>A rule over a model's whole values that only one of two schemas has. Renaming a field changes none.</summary>
/// <param name="Rule">A <see cref="Check"/>.</param>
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

    public PlanStep ToStep(Model model, Findings findings)
    {
        var (operation, impact) = IsAdded ? ("tighten_constraint", Impact.Warning) : ("loosen_constraint", Impact.Safe);
        var description = $"{(IsAdded ? "Check" : "Stop checking")} that {Wording.Excerpt($"{((Check)Rule).Condition}", 200)}";
        return new PlanStep(operation, model.Name, null, findings.Blocks(Rule) ? Impact.Blocked : impact, description);
    }

    private static List<Known> RulesOf(Model model, Correspondence correspondence)
    {
        string IdOf(Field field) => SystemFields.Fields.Contains(field) ? field.Name : $"#{correspondence.IdOf(field)}";

        return
        [
            .. model.Checks.Select(check => new Known(
                check,
                check.Condition.Spell(path => string.Join('.', path.FieldsIn(model).Select(IdOf)))
            )),
        ];
    }

    private sealed record Known(object Rule, string Identity);
}
