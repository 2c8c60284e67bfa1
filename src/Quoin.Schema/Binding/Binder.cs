using Quoin.Schema.Diagnostics;
using Quoin.Schema.Models;
using Quoin.Schema.Syntax;
using Quoin.Schema.Text;

namespace Quoin.Schema.Binding;

/// <summary>Turns syntax into a schema. Every step runs whatever the earlier ones found, so one run reports every problem.</summary>
internal sealed class Binder
{
    private readonly Scope scope = new();
    private readonly List<Named> declarations = [];

    public static CompiledSchema Bind(IReadOnlyList<FileSyntax> files, List<Diagnostic> diagnostics)
    {
        var binder = new Binder();
        foreach (var file in files)
        {
            var report = new Reporter(file.Source, diagnostics);
            foreach (var declaration in file.Declarations)
            {
                if (declaration.Name is { } name)
                    binder.declarations.Add(new Named(declaration, name, report));
            }
        }

        var (models, unions) = binder.DeclareTypes();
        UnionBinder.Bind(unions, binder.scope);
        var functions = binder.BindFunctions();
        var attributes = binder.BindAttributeDeclarations();
        unions.ForEach(union => UnionBinder.BindLiteralAttributes(union, binder.scope));
        ModelBinder.Bind(models, binder.scope);
        CheckEntries(files, models, diagnostics);
        EndlessModels.Check(models);

        return new CompiledSchema(
            [.. models.Select(model => model.Model).DistinctBy(model => model.Name)],
            [.. unions.Select(union => union.Union)],
            functions,
            attributes
        );
    }

    private (List<DeclaredModel>, List<DeclaredUnion>) DeclareTypes()
    {
        var names = new NameTable();
        var (models, unions) = (new List<DeclaredModel>(), new List<DeclaredUnion>());
        foreach (var (syntax, name, report) in declarations.Where(declaration => declaration.Syntax is ModelSyntax or UnionSyntax))
        {
            FieldType type;
            if (syntax is ModelSyntax modelSyntax)
            {
                NameTable.CheckCase(name, report, isModel: true);
                var model = new Model(name.Value, ModelBinder.KindOf(modelSyntax, report.File.Dialect), report.File.Dialect);
                models.Add(new DeclaredModel(model, modelSyntax, name, report));
                type = model.AsFieldType();
            }
            else
            {
                var union = new Union(name.Value);
                unions.Add(new DeclaredUnion(union, (UnionSyntax)syntax, report));
                type = new UnionType(union);
            }

            if (Scope.IsCoreType(name.Value) || name.Value is "true" or "false")
                report.ReservedName(name.Span, name.Value, "it is built in; choose another name");
            else if (names.Declare(name, report))
                scope.Types[name.Value] = type;
        }
        return (models, unions);
    }

    private List<Function> BindFunctions()
    {
        var names = new NameTable();
        var functions = new List<Function>();
        foreach (var (declaration, name, report) in declarations)
        {
            if (declaration is not FunctionSyntax syntax)
                continue;

            var parameters = BindParameters(syntax.Parameters, report);
            var returnType = scope.Resolve(syntax.ReturnType, report);
            if (syntax.ReturnType?.Question is { } question)
                report.OptionalNotAllowed(question.Span, "a function's result");
            if (!names.Declare(name, report))
                continue;

            var function = parameters is null || returnType is null ? null : new Function(name.Value, parameters, returnType);
            scope.Functions[name.Value] = function;
            if (function is not null)
                functions.Add(function);
        }
        return functions;
    }

    private List<AttributeDeclaration> BindAttributeDeclarations()
    {
        var names = new NameTable();
        foreach (var (declaration, name, report) in declarations)
        {
            if (declaration is not AttributeDeclarationSyntax syntax)
                continue;

            var parameters = BindParameters(syntax.Parameters, report);
            foreach (var (parameter, parameterSyntax) in (parameters ?? []).Zip(syntax.Parameters))
            {
                if (parameter.Type.Reachable().Any(type => type is NestedType or ReferenceType))
                    report.BadAttributeParameter(parameterSyntax.Span, parameter.Type.ToString());
            }

            if (BuiltInAttribute.All.GetValueOrDefault(name.Value)?.IsReserved == true)
                report.ReservedName(name.Span, name.Value, "it is a built-in attribute; choose another name");
            else if (names.Declare(name, report))
                scope.Attributes[name.Value] = parameters is null ? null : new AttributeDeclaration(name.Value, parameters);
        }
        return [.. scope.Attributes.Values.OfType<AttributeDeclaration>()];
    }

    private List<Parameter>? BindParameters(IReadOnlyList<ParameterSyntax> syntax, Reporter report)
    {
        var names = new NameTable();
        var parameters = new List<Parameter>();
        foreach (var parameter in syntax)
        {
            var isNew = names.Declare(parameter.Name, report);
            if (scope.Resolve(parameter.Type, report) is { } type && isNew)
                parameters.Add(new Parameter(parameter.Name.Value, type, parameter.Type?.Question is not null));
        }
        return parameters.Count == syntax.Count ? parameters : null;
    }

    private static void CheckEntries(IReadOnlyList<FileSyntax> files, List<DeclaredModel> models, List<Diagnostic> diagnostics)
    {
        var entries = models.FindAll(model => model.Model.Kind == ModelKind.Entry);
        foreach (var inFile in entries.GroupBy(entry => entry.Report.File))
        {
            foreach (var extra in inFile.Skip(1))
                extra.Report.SecondEntry(
                    extra.Syntax.Attributes.First(attribute => attribute.Name.Is("entry")).Span,
                    inFile.First().Model.Name
                );
        }

        if (entries.Count > 0 || files.FirstOrDefault(file => file.Source.Dialect == Dialect.Flowform) is not { } flowform)
            return;
        if (models.Find(model => model.Model.Dialect == Dialect.Flowform) is { } first)
            first.Report.NoEntry(first.Name.Span, first.Model.Name);
        else
            new Reporter(flowform.Source, diagnostics).NoEntry(default, "Document");
    }

    private sealed record Named(DeclarationSyntax Syntax, Token Name, Reporter Report);
}
