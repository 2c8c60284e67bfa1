using Quoin.Schema.Diagnostics;
using Quoin.Schema.Models;
using Quoin.Schema.Text;

namespace Quoin.Schema.Binding;

/// <summary>Finds the fields that attributes and expressions name, once every model has its own.</summary>
internal sealed class FieldLookup(Scope scope, Reporter report)
{
    /// <summary>Null after a report, or where the field's own declaration has had one.</summary>
    public Field? Find(Model model, string name, TextSpan span, bool takesSystemFields = false)
    {
        IReadOnlyList<Field> system = takesSystemFields && model.IsStored ? SystemFields.Fields : [];
        if ((model.Find(name) ?? system.FirstOrDefault(field => field.Name == name)) is { } found)
            return found;

        if (model.FindInverse(name) is not null)
            report.Contradiction(span, $"{Wording.Quote(name)} is an inverse, which is not stored", "name a stored field");
        else if (!scope.BrokenFields.Contains((model, name)))
            report.UnknownField(span, model.Name, name, scope.Suggest(name, model.Fields.Concat(system).Select(field => field.Name)));
        return null;
    }

    /// <summary>The field that an attribute's string names, if its type suits.</summary>
    public Field? Find(Model model, BoundAttributes attributes, string attribute, TypeRule rule)
    {
        if (attributes.Text(attribute) is not { } name || Find(model, name, attributes.ValueSpan(attribute)) is not { } field)
            return null;
        if (rule.Accepts(field.Type))
            return field;

        report.WrongField(attributes.ValueSpan(attribute), attribute, name, field.Type.ToString(), rule.Description);
        return null;
    }
}
