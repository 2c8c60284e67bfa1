using Quoin.Content.Conversion;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Content.Migrations.Planning;

/// <summary>Puts the differences between two schemas into words, with what the rows showed about each.</summary>
internal sealed class SchemaDiff(Correspondence correspondence, Findings findings)
{
    private readonly PlanSteps steps = new(correspondence.IsUndo);
    private readonly MoveSteps moves = new(correspondence, findings);

    private FieldDiff Fields => field ??= new(correspondence, findings, steps);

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
                    steps.Add(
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
                    steps.Add(
                        "change_type",
                        model.Name,
                        field.Name,
                        Impact.Warning,
                        $"Some earlier values of {field.Name} no longer fit, and stay retired",
                        unfit
                    );
            }

            if (findings.Of(model, Aspect.Unpublished) is { Affected: > 0 } drafts)
                steps.Add(
                    "unpublished_changes",
                    model.Name,
                    null,
                    correspondence.IsUndo ? Impact.Destructive : Impact.Warning,
                    correspondence.IsUndo
                        ? "Some unpublished changes do not fit the schema that returns. Their values stay in each entry's history, as retired"
                        : "Some unpublished changes do not fit the new schema. Publish or edit them first, since only an undo brings them back",
                    drafts
                );
        }
        foreach (var model in correspondence.From.Schema.Models.Where(model => correspondence.After(model) is null))
            RemoveModel(model, model.Name, correspondence.IsUndo ? "" : RenameHints.ForModel(model, correspondence));

        if (
            steps.All.Count == 0
            && JsonText.Write(SchemaWriter.Write(correspondence.From.Schema))
                != JsonText.Write(SchemaWriter.Write(correspondence.To.Schema))
        )
            steps.Add(
                "change_details",
                "",
                null,
                Impact.Safe,
                "Update the order of declarations, or messages, unions, functions or attributes that no entry depends on"
            );
        return steps.All;
    }

    private void AddModel(Model model) =>
        steps.Add(
            correspondence.Returns(model) ? "restore_model" : "add_model",
            model.Name,
            null,
            Impact.Safe,
            (correspondence.Returns(model), model.IsStored) switch
            {
                (true, true) => $"Bring back the collection {model.Name} with its entries",
                (false, true) => $"Create the collection {model.Name} with {Wording.Count(model.Fields.Count, "field")}",
                _ => $"{(correspondence.Returns(model) ? "Bring back" : "Add")} the nested model {model.Name}",
            }
        );

    /// <summary>A nested model holds nothing by itself; what is lost with it shows at the fields that held it.</summary>
    private void RemoveModel(Model old, string name, string hint) =>
        steps.Add(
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
            steps.Add("rename_model", model.Name, null, Impact.Safe, $"Rename {old.Name} to {model.Name}");
        if (old.IsStored && !model.IsStored)
            RemoveModel(old, model.Name, "");
        else if (!old.IsStored && model.IsStored)
            AddModel(model);

        foreach (var field in model.Fields)
        {
            if (correspondence.Before(field) is { } former)
                Fields.Compare(model, former, field);
            else if (!moves.ExplainsAdding(field))
                Fields.AddField(model, field);
        }

        steps.All.AddRange(moves.Of(model));
        foreach (var field in old.Fields.Where(field => correspondence.After(field) is null && !moves.ExplainsRemoving(field)))
        {
            var hint = correspondence.IsUndo ? "" : RenameHints.ForField(field, model, correspondence);
            steps.Add(
                "remove_field",
                model.Name,
                field.Name,
                Impact.Destructive,
                $"Remove {field.Name}{hint}",
                findings.Of(field, Aspect.Removal)
            );
        }

        steps.All.AddRange(RuleChange.Between(old, model, correspondence).Select(change => change.ToStep(model, findings)));

        var details = PlanSteps.ChangedKeys(
            SchemaWriter.Write(old),
            SchemaWriter.Write(model),
            "description",
            "systemPrompt",
            "renderer",
            "preview",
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
            steps.Add("change_details", model.Name, null, Impact.Safe, $"Update the {Wording.List(details, "and")} of {model.Name}");
    }
}
