using Quoin.Schema.Diagnostics;
using Quoin.Schema.Models;
using Quoin.Schema.Syntax;
using Quoin.Schema.Text;

namespace Quoin.Schema.Binding;

internal sealed record DeclaredModel(Model Model, ModelSyntax Syntax, Token Name, Reporter Report);

/// <summary>Gives a model its attributes, its fields and the fields that its pipes add.</summary>
internal sealed class ModelBinder(DeclaredModel declared, Scope scope)
{
    private readonly Model model = declared.Model;
    private readonly Reporter report = declared.Report;
    private readonly NameTable names = new();
    private readonly FieldBinder fields = new(declared.Model, scope, declared.Report);
    private readonly BoundAttributes attributes = new(declared.Syntax.Attributes, AttributeTarget.Model, null, scope, declared.Report);

    public static void Bind(List<DeclaredModel> models, Scope scope)
    {
        var binders = models.ConvertAll(model => new ModelBinder(model, scope));
        binders.ForEach(binder => binder.Bind());
        binders.ForEach(binder => binder.BindWhatNamesFields());
    }

    /// <summary>Needed before any field is bound, since it decides whether a field of this type is a reference.</summary>
    public static ModelKind KindOf(ModelSyntax syntax, Dialect dialect)
    {
        bool Has(string flag) =>
            syntax.Attributes.Any(attribute =>
                attribute.Name.Is(flag) && attribute.Arguments is not [{ Value: LiteralSyntax { Token.Value: "false" } }]
            );

        if (dialect == Dialect.Flowform)
            return Has("entry") ? ModelKind.Entry : ModelKind.Nested;
        return Has("embedded") ? ModelKind.Nested : ModelKind.Collection;
    }

    private void Bind()
    {
        if (attributes.IsOn("entry") && model.Dialect == Dialect.Laizy)
            report.EntryInLaizy(attributes.Span("entry"));
        else if (attributes.IsOn("entry") && attributes.IsOn("embedded"))
            report.Contradiction(
                attributes.Span("embedded"),
                "an @entry model is a collection, so it cannot be @embedded",
                "remove one of the two"
            );

        model.Description = attributes.Text("description");
        model.SystemPrompt = attributes.Text("systemPrompt");
        model.Renderer = attributes.Text("renderer");
        model.IsSingleton = attributes.IsOn("singleton");
        if (model is { IsSingleton: true, Kind: ModelKind.Nested })
            report.OnlyOnCollections(attributes.Span("singleton"), "singleton", model.Name);
        model.Form = attributes.Form;
        model.RenamedFrom = attributes.Text("renamedFrom");
        model.Attributes = attributes.Custom;

        foreach (var syntax in declared.Syntax.Fields)
        {
            var field = fields.BindDeclared(syntax);
            Add(syntax.Name, field);
            foreach (var pipe in syntax.Pipes)
            {
                var output = fields.BindPipeOutput(pipe, field);
                if (pipe.Output is { } name)
                    Add(name, output);
            }
        }

        if (model.Kind != ModelKind.Nested && model.Fields.Count > Limits.CollectionFields)
            report.TooManyFields(declared.Name.Span, model.Name);
    }

    private void BindWhatNamesFields()
    {
        if (attributes.IsEmpty && fields.Attributed.Count == 0)
            return;

        var rules = new RuleBinder(model, new FieldLookup(scope, report), report);
        rules.BindModel(attributes);
        foreach (var (field, own) in fields.Attributed)
            rules.BindField(field, own);
    }

    private void Add(Token name, Field? field)
    {
        if (field is null)
            scope.BrokenFields.Add((model, name.Value));
        NameTable.CheckCase(name, report, isModel: false);
        if (name.Value is SystemFields.Id or SystemFields.CreatedAt or SystemFields.UpdatedAt)
        {
            if (model.Kind == ModelKind.Collection)
                report.ReservedName(name.Span, name.Value, "every entry has this field already; remove it or rename it");
            else if (model.Kind == ModelKind.Entry)
                report.EntryCannotBeStored(name.Span, model.Name, name.Value);
        }
        if (names.Declare(name, report) && field is not null && model.FindInverse(name.Value) is null)
            model.Add(field);
    }
}
