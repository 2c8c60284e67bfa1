using Quoin.Schema.Diagnostics;
using Quoin.Schema.Models;
using Quoin.Schema.Syntax;
using Quoin.Schema.Text;

namespace Quoin.Schema.Binding;

/// <summary>Reports the attributes of a field that contradict each other, or the kind of its model.</summary>
internal sealed class FieldAgreement(Model model, Reporter report)
{
    public void Check(Field field, BoundAttributes attributes)
    {
        CheckOneSource(field, attributes);
        if (attributes.IsOn("orderBy") || attributes.IsOn("inverse"))
            report.Contradiction(
                attributes.Span(attributes.IsOn("orderBy") ? "orderBy" : "inverse"),
                "this list is stored, in the order in which it is written",
                "orderBy goes with inverse, on a field that no pipe makes"
            );

        if (field.IsNullable && attributes.IsOn("required"))
            report.Contradiction(
                attributes.Span("required"),
                $"{Wording.Quote(field.Name)} is both optional and required",
                "remove the \"?\" or this"
            );
        if (field is { OnDelete: OnDelete.Unset, IsRequired: true, Type: not ListType })
            report.Contradiction(
                attributes.Span("onDelete"),
                "a required reference cannot be unset",
                "make it optional, or use \"restrict\" or \"cascade\""
            );

        if (model.Kind == ModelKind.Collection && field.MovedFrom?.StartsWith(Field.Owner, StringComparison.Ordinal) == true)
            report.Contradiction(
                attributes.ValueSpan("renamedFrom"),
                $"{Wording.Excerpt(model.Name)} is a collection, so it has no owner to move values from",
                "\"^.\" is for a field of an @embedded model"
            );

        if (field.Form is { IsInSidebar: true, Group: not null })
            report.Contradiction(
                attributes.Span("sidebar"),
                "the sidebar stands beside every tab, so it has no group",
                "remove one of the two"
            );

        foreach (var name in (ReadOnlySpan<string>)["unique", "index", "from", "stamp"])
        {
            if (model.Kind == ModelKind.Nested && attributes.IsOn(name))
                report.OnlyOnCollections(attributes.Span(name), name, model.Name);
        }
    }

    public void CheckInverse(FieldSyntax syntax, BoundAttributes attributes)
    {
        const string NotStored = "an inverse is not stored or written";
        foreach (var name in attributes.Names.Except(["inverse", "orderBy", "description", "label", "group", "sidebar"]))
            report.Contradiction(attributes.Span(name), $"{NotStored}, so {name} means nothing here", "remove it");
        if (syntax.Pipes is [var pipe, ..])
            report.Contradiction(pipe.Span, $"{NotStored}, so no pipe can run on it", "remove the pipe");
        if (model.Kind != ModelKind.Collection)
            report.Contradiction(
                attributes.Span("inverse"),
                $"nothing can refer to {Wording.Excerpt(model.Name)}",
                "an inverse belongs in a collection of a .laizy file"
            );
    }

    private void CheckOneSource(Field field, BoundAttributes attributes)
    {
        if (attributes.IsOn("once") && field.Pipe is null)
            report.Contradiction(
                attributes.Span("once"),
                "once is for a pipe's output",
                "put it after \"-> function as name\"; a Slug with from is made once anyway"
            );
        if (!field.IsSetByStore)
            return;

        var name = field.IsStamp ? "stamp" : "from";
        if (field.Pipe is not null || field.Default is not null)
            report.Contradiction(
                attributes.Span(name),
                $"{name} sets only what is unset, and {(field.Pipe is null ? "the default" : "the pipe")} comes first",
                "remove one of the two"
            );
        else if (field is { IsStamp: true, IsRequired: true })
            report.Contradiction(
                attributes.Span(name),
                "a stamp is unset until the entry is published, so it cannot be required",
                "make the field optional"
            );
    }
}
