using System.Text.Json.Nodes;
using Quoin.Content.Conversion;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Content.Migrations.Planning;

/// <summary>Puts the differences between two schemas into words, with what the rows showed about each.</summary>
internal sealed class SchemaDiff(Correspondence correspondence, Findings findings, bool isUndo)
{
    private readonly List<PlanStep> steps = [];
    private readonly MoveSteps moves = new(correspondence, findings);

    public List<PlanStep> Steps()
    {
        foreach (var model in correspondence.To.Schema.Models)
        {
            if (correspondence.Before(model) is { } old)
                Compare(old, model);
            else
                AddModel(model);

            foreach (var field in model.Fields)
            {
                if (findings.Of(field, Aspect.Dangling) is { Lost: > 0 } dangling)
                    Add(
                        "clear_references",
                        model.Name,
                        field.Name,
                        Impact.Warning,
                        $"Leave out of {field.Name} the entries that were deleted since",
                        dangling
                    );
            }

            foreach (var field in model.Fields.Where(field => correspondence.RevivedFrom(field) is not null))
            {
                if (findings.Of(field, Aspect.Conversion) is { Lost: > 0 } unfit)
                    Add(
                        "change_type",
                        model.Name,
                        field.Name,
                        Impact.Warning,
                        $"Some earlier values of {field.Name} no longer fit, and stay retired",
                        unfit
                    );
            }

            if (findings.Of(model, Aspect.Unpublished) is { Affected: > 0 } drafts)
                Add(
                    "unpublished_changes",
                    model.Name,
                    null,
                    isUndo ? Impact.Destructive : Impact.Warning,
                    isUndo
                        ? "Some unpublished changes do not fit the schema that returns. Their values stay in each entry's history, as retired"
                        : "Some unpublished changes do not fit the new schema. Publish or edit them first, since only an undo brings them back",
                    drafts
                );
        }
        foreach (var model in correspondence.From.Schema.Models.Where(model => correspondence.After(model) is null))
            RemoveModel(model, model.Name, isUndo ? "" : RenameHints.ForModel(model, correspondence));

        if (
            steps.Count == 0
            && JsonText.Write(SchemaWriter.Write(correspondence.From.Schema))
                != JsonText.Write(SchemaWriter.Write(correspondence.To.Schema))
        )
            Add(
                "change_details",
                "",
                null,
                Impact.Safe,
                "Update the order of declarations, or messages, unions, functions or attributes that no entry depends on"
            );
        return steps;
    }

    private bool Returns(object item) => isUndo || correspondence.RevivedFrom(item) is not null;

    private void AddModel(Model model) =>
        Add(
            Returns(model) ? "restore_model" : "add_model",
            model.Name,
            null,
            Impact.Safe,
            (Returns(model), model.IsStored) switch
            {
                (true, true) => $"Bring back the collection {model.Name} with its entries",
                (false, true) => $"Create the collection {model.Name} with {Wording.Count(model.Fields.Count, "field")}",
                _ => $"{(Returns(model) ? "Bring back" : "Add")} the nested model {model.Name}",
            }
        );

    /// <summary>A nested model holds nothing by itself; what is lost with it shows at the fields that held it.</summary>
    private void RemoveModel(Model old, string name, string hint) =>
        Add(
            "remove_model",
            name,
            null,
            old.IsStored ? Impact.Destructive : Impact.Safe,
            (old.IsStored ? $"Remove the collection {old.Name}" : $"Remove the nested model {old.Name}") + hint,
            findings.Of(old, Aspect.Removal)
        );

    private void Compare(Model old, Model model)
    {
        if (old.Name != model.Name)
            Add("rename_model", model.Name, null, Impact.Safe, $"Rename {old.Name} to {model.Name}");
        if (old.IsStored && !model.IsStored)
            RemoveModel(old, model.Name, "");
        else if (!old.IsStored && model.IsStored)
            AddModel(model);

        foreach (var field in model.Fields)
        {
            if (correspondence.Before(field) is { } former)
                Compare(model, former, field);
            else if (!moves.ExplainsAdding(field))
                AddField(model, field);
        }

        steps.AddRange(moves.Of(model));
        foreach (var field in old.Fields.Where(field => correspondence.After(field) is null && !moves.ExplainsRemoving(field)))
        {
            var hint = isUndo ? "" : RenameHints.ForField(field, model, correspondence);
            Add(
                "remove_field",
                model.Name,
                field.Name,
                Impact.Destructive,
                $"Remove {field.Name}{hint}",
                findings.Of(field, Aspect.Removal)
            );
        }

        steps.AddRange(RuleChange.Between(old, model, correspondence).Select(change => change.ToStep(model, findings)));

        var details = ChangedKeys(
            SchemaWriter.Write(old),
            SchemaWriter.Write(model),
            "description",
            "systemPrompt",
            "renderer",
            "form",
            "inverses",
            "attributes",
            "dialect"
        );
        if (
            !old
                .Fields.Select(correspondence.After)
                .OfType<Field>()
                .SequenceEqual(model.Fields.Where(field => correspondence.Before(field) is not null))
        )
            details.Add("order of fields");
        if (details.Count > 0)
            Add("change_details", model.Name, null, Impact.Safe, $"Update the {Wording.List(details, "and")} of {model.Name}");
    }

    private void AddField(Model model, Field field)
    {
        var effect = findings.Of(field, Aspect.Fill);
        if (Returns(field))
        {
            var lacking = effect.Affected - findings.Of(field, Aspect.Revival).Affected;
            var newer = lacking > 0 && field.IsMandatory ? $"; {Wording.Entries(lacking)} written since will have none" : "";
            var restoring = newer.Length > 0 ? Impact.Warning : Impact.Safe;
            Add(
                "restore_field",
                model.Name,
                field.Name,
                findings.Blocks(field) ? Impact.Blocked : restoring,
                $"Bring back {field.Name} with its values{newer}",
                isUndo ? effect : findings.Of(field, Aspect.Revival)
            );
            return;
        }

        var impact = field switch
        {
            _ when findings.Blocks(field) => Impact.Blocked,
            { IsRequired: true, Default: null } => Impact.Warning,
            _ => Impact.Safe,
        };
        Add(
            "add_field",
            model.Name,
            field.Name,
            impact,
            $"Add {field.Name} ({field.Type}{(field.IsRequired ? ", required" : "")}){FilledWith(field)}",
            effect
        );
    }

    private void Compare(Model model, Field old, Field field)
    {
        void Step(string operation, Impact impact, string description, MeasuredEffect? effect = null, bool isBlocked = false) =>
            Add(operation, model.Name, field.Name, isBlocked ? Impact.Blocked : impact, description, effect);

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
                $"{field.Name} no longer takes {Members(type.RemovedMembers, "or")}{(isUndo ? "" : RenameHints.ForLiteral(type))}",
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

        var details = ChangedKeys(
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

    private void Add(string operation, string model, string? field, Impact impact, string description, MeasuredEffect? effect = null)
    {
        // An undo brings values back rather than converting them, so its rows, not its kind, say whether it destroys any.
        if (isUndo && impact == Impact.Destructive && effect?.Lost is null or 0)
            impact = Impact.Warning;
        steps.Add(
            new PlanStep(operation, model, field, impact, description)
            {
                Affected = effect?.Affected ?? 0,
                Lost = effect?.Lost ?? 0,
                Examples = effect?.Examples ?? [],
            }
        );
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

    private static List<string> ChangedKeys(JsonObject old, JsonObject next, params string[] keys) =>
        [.. keys.Where(key => !JsonNode.DeepEquals(old[key], next[key]))];
}
