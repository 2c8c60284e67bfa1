using System.Text.Json.Nodes;
using Quoin.Content.Conversion;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Content.Migrations.Planning;

/// <summary>The steps for one field that is new or has changed.</summary>
internal sealed class FieldDiff(Correspondence correspondence, Findings findings, PlanSteps steps)
{
    public void AddField(Model model, Field field)
    {
        var effect = findings.Of(field, Aspect.Fill);
        if (correspondence.Returns(field))
        {
            var lacking = effect.Affected - findings.Of(field, Aspect.Revival).Affected;
            var newer = lacking > 0 && field.IsMandatory ? $"; {Wording.Entries(lacking)} written since will have none" : "";
            var restoring = newer.Length > 0 ? Impact.Warning : Impact.Safe;
            steps.Add(
                "restore_field",
                model.Name,
                field.Name,
                findings.Blocks(field) ? Impact.Blocked : restoring,
                $"Bring back {field.Name} with its values{newer}",
                correspondence.IsUndo ? effect : findings.Of(field, Aspect.Revival)
            );
            return;
        }

        var impact = field switch
        {
            _ when findings.Blocks(field) => Impact.Blocked,
            { IsRequired: true, Default: null } => Impact.Warning,
            _ => Impact.Safe,
        };
        steps.Add(
            "add_field",
            model.Name,
            field.Name,
            impact,
            $"Add {field.Name} ({field.Type}{(field.IsRequired ? ", required" : "")}){FilledWith(field)}",
            effect
        );
    }

    public void Compare(Model model, Field old, Field field)
    {
        void Step(string operation, Impact impact, string description, MeasuredEffect? effect = null, bool isBlocked = false) =>
            steps.Add(operation, model.Name, field.Name, isBlocked ? Impact.Blocked : impact, description, effect);

        if (old.Name != field.Name)
            Step("rename_field", Impact.Safe, $"Rename {old.Name} to {field.Name}");

        var type = new TypeChange(old.Type, field.Type, correspondence);
        var converted = findings.Of(field, Aspect.Conversion);
        if (type.Conversion is { } conversion)
        {
            var truncates =
                old.Type.Leaves().Contains(ScalarType.Float) && field.Type.Leaves().Contains(ScalarType.Int) ? ", dropping fractions" : "";
            var impact = type.RemovedMembers.Count > 0 && converted.Lost > 0 ? Impact.Destructive : conversion;
            Step(
                "change_type",
                impact,
                $"Convert {field.Name} from {Describe(old.Type, field.Type)} to {Describe(field.Type, old.Type)}{truncates}",
                converted,
                findings.Blocks(field)
            );
        }
        else if (type.RemovedMembers.Count > 0)
        {
            Step(
                "remove_union_member",
                converted.Lost > 0 ? Impact.Destructive : Impact.Warning,
                $"{field.Name} no longer takes {Members(type.RemovedMembers, "or")}{(correspondence.IsUndo ? "" : RenameHints.ForLiteral(type))}",
                converted,
                findings.Blocks(field)
            );
        }
        if (type.RenamedWords.Count > 0)
        {
            var renames = Wording.List(type.RenamedWords.Select(word => $"{Wording.Quote(word.From)} to {Wording.Quote(word.To)}"), "and");
            Step(
                "rename_literal",
                Impact.Safe,
                $"Rename {renames} in {field.Name}",
                findings.Of(field, Aspect.Rename),
                findings.Blocks(field)
            );
        }
        if (type.AddedMembers.Count > 0)
            Step("add_union_member", Impact.Safe, $"{field.Name} also takes {Members(type.AddedMembers, "and")}");

        if (field.IsRequired && !old.IsRequired)
            Step(
                "make_required",
                Impact.Warning,
                $"Make {field.Name} required{FilledWith(field)}",
                findings.Of(field, Aspect.Fill),
                findings.BlocksFill(field)
            );
        else if (old.IsRequired && !field.IsRequired)
            Step("make_optional", Impact.Safe, $"Make {field.Name} optional");
        else if (old.UnsetReads != field.UnsetReads && type.Conversion is null && !field.IsRequired)
            Step("change_details", Impact.Safe, $"Change what {field.Name} reads as while it is unset");

        foreach (var change in ConstraintChange.Between(old, field))
        {
            Step(
                change.IsTighter ? "tighten_constraint" : "loosen_constraint",
                change.IsTighter ? Impact.Warning : Impact.Safe,
                change.Describe(field.Name),
                isBlocked: change.Codes.Any(code => findings.Blocks(field, code))
            );
        }
        if (old.IsIndexed != field.IsIndexed)
            Step(
                field.IsIndexed ? "add_index" : "remove_index",
                Impact.Safe,
                field.IsIndexed ? $"Index {field.Name}" : $"Stop indexing {field.Name}"
            );
        else if (old.IsNaturallyIndexed != field.IsNaturallyIndexed)
            Step(
                field.IsNaturallyIndexed ? "add_index" : "remove_index",
                Impact.Safe,
                $"{(field.IsNaturallyIndexed ? "Index" : "Stop indexing")} the natural order of {field.Name}"
            );
        if (!JsonNode.DeepEquals(old.Default, field.Default))
        {
            Step(
                "change_default",
                Impact.Safe,
                field.Default is null
                    ? $"Remove the default of {field.Name}"
                    : $"New entries get {Wording.Excerpt(JsonText.Write(field.Default))} as {field.Name}"
            );
        }

        var details = PlanSteps.ChangedKeys(
            SchemaWriter.Write(old),
            SchemaWriter.Write(field),
            "description",
            "searchable",
            "onDelete",
            "renderer",
            "itemRenderer",
            "pipe",
            "movedFrom",
            "once",
            "from",
            "stamp",
            "form",
            "attributes"
        );
        if (details.Count > 0)
            Step("change_details", Impact.Safe, $"Update {Wording.List(details, "and")} of {field.Name}");
    }

    /// <summary>A reference and a nested model are spelt alike.</summary>
    private static string Describe(FieldType type, FieldType other)
    {
        if ($"{type}" != $"{other}")
            return $"{type}";
        return type.Leaves().Any(leaf => leaf is ReferenceType) ? $"references to {type}" : $"nested {type}";
    }

    private static string FilledWith(Field field)
    {
        if (field.SlugSource is not null)
            return ". An entry that has none gets one when it is next written";
        return field.Default is not null || (field.IsRequired && ValueConverter.HasFillValue(field))
            ? $", filled with {Wording.Excerpt(JsonText.Write(field.Default ?? field.Type.Zero()))}"
            : "";
    }

    private static string Members(List<FieldType> members, string conjunction) =>
        Wording.List(members.Select(member => Wording.Excerpt(member.ToString())), conjunction);
}
