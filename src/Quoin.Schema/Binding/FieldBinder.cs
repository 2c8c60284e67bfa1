using Quoin.Schema.Diagnostics;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;
using Quoin.Schema.Syntax;
using Quoin.Schema.Text;
using Quoin.Schema.Values;

namespace Quoin.Schema.Binding;

/// <summary>Binds one field. This is where the dialects' defaults turn into properties that the rest of Quoin can ask about.</summary>
internal sealed class FieldBinder(Model model, Scope scope, Reporter report)
{
    /// <summary>The fields that have attributes, some of which may name other fields.</summary>
    public List<(Field Field, BoundAttributes Attributes)> Attributed { get; } = [];

    /// <summary>Null where the type is missing or unknown.</summary>
    public Field? BindDeclared(FieldSyntax syntax)
    {
        var type = scope.Resolve(syntax.Type, report);
        var attributes = new BoundAttributes(syntax.Attributes, AttributeTarget.Field, type, scope, report);
        if (type is null || syntax.Type is not { } typeSyntax)
            return null;

        if (attributes.IsOn("inverse"))
            return BindInverse(syntax, type, attributes);

        var isNullable = typeSyntax.Question is not null;
        var field = Build(syntax.Name, type, attributes, isNullable, isRequiredByDefault: model.Dialect == Dialect.Flowform && !isNullable);
        if (
            type.TakesNullAsZero
            && field is { IsRequired: false, IsNullable: false, UnsetReads: UnsetReading.Null }
            && !syntax.Attributes.Any(attribute => attribute.Name.Is("default"))
        )
        {
            report.DateMayBeNull(typeSyntax.Span);
        }
        return field;
    }

    public Field? BindPipeOutput(PipeSyntax syntax, Field? source)
    {
        var pipe = syntax.Function is { } name ? BindPipe(name, source) : null;
        var type = pipe is { MapsOverItems: true } ? new ListType(pipe.Function.ReturnType) : pipe?.Function.ReturnType;
        var attributes = new BoundAttributes(syntax.Attributes, AttributeTarget.Field, type, scope, report);
        return source is null || type is null || syntax.Output is null
            ? null
            : Build(syntax.Output, type, attributes, source.IsNullable, source.IsRequired, pipe);
    }

    private Field BindInverse(FieldSyntax syntax, FieldType type, BoundAttributes attributes)
    {
        new FieldAgreement(model, report).CheckInverse(syntax, attributes);
        var field = new Field(syntax.Name.Value, type)
        {
            UnsetReads = UnsetReading.Zero,
            Description = attributes.Text("description"),
            Form = attributes.Form,
            Attributes = attributes.Custom,
        };
        if (model.Kind == ModelKind.Collection)
            Attributed.Add((field, attributes));
        model.Inverses.Add(new Inverse(field, attributes.Text("inverse") ?? "", attributes.Text("orderBy")));
        return field;
    }

    private Pipe? BindPipe(Token name, Field? source)
    {
        if (!scope.Functions.TryGetValue(name.Value, out var function))
            report.UnknownFunction(
                name.Span,
                name.Value,
                scope.Suggest(name.Value, scope.Functions.Keys),
                source?.Type.ToString() ?? "String"
            );
        if (function is null || source is null)
            return null;

        if (function.Parameters is not [{ Type: var takes }])
            report.PipeNeedsOneParameter(name.Span, name.Value, function.Parameters.Count);
        else if (IsAssignable(source.Type, takes))
            return new Pipe(source.Name, function, MapsOverItems: false);
        else if (source.Type is ListType list && IsAssignable(list.Item, takes))
            return new Pipe(source.Name, function, MapsOverItems: true);
        else
            report.PipeTypeMismatch(name.Span, name.Value, takes.ToString(), source.Type.ToString());
        return null;
    }

    private static bool IsAssignable(FieldType given, FieldType takes, int depth = 0) =>
        given == takes
        || (
            depth < Limits.SchemaNesting
            && given.Alternatives.All(from =>
                takes.Alternatives.Any(to =>
                    (from, to) switch
                    {
                        (ListType fromList, ListType toList) => IsAssignable(fromList.Item, toList.Item, depth + 1),
                        (LiteralType literal, ScalarType { Primitive: not null }) => ScalarRules.Read(literal.ToJson(), to).Flaw is null,
                        _ => from == to || to == ScalarType.Json || (from.IsText && to.IsText) || (from.IsNumber && to == ScalarType.Float),
                    }
                )
            )
        );

    private Field Build(
        Token name,
        FieldType type,
        BoundAttributes attributes,
        bool isNullable,
        bool isRequiredByDefault,
        Pipe? pipe = null
    )
    {
        var former = attributes.Text("renamedFrom");
        var isMoved = former?.Contains('.') == true;
        var field = new Field(name.Value, type)
        {
            IsRequired = attributes.Value("required").AsBoolean() ?? isRequiredByDefault,
            IsNullable = isNullable,
            UnsetReads = UnsetReadingOf(type, isNullable),
            Constraints = attributes.HasBuiltIns ? BindConstraints(attributes) : Constraints.None,
            IsUnique = attributes.IsOn("unique"),
            IsUniqueInAnyCase = attributes.Text("unique") is not null,
            IsIndexed = attributes.IsOn("index"),
            IsNaturallyIndexed = attributes.Text("index") is not null,
            IsSearchable = attributes.IsOn("searchable"),
            OnDelete = attributes.Text("onDelete") is { } rule ? Enum.Parse<OnDelete>(rule, ignoreCase: true) : OnDelete.Restrict,
            Description = attributes.Text("description"),
            Renderer = attributes.Text("renderer"),
            ItemRenderer = attributes.Text("itemRenderer"),
            Form = attributes.Form,
            RenamedFrom = isMoved ? null : former,
            MovedFrom = isMoved ? former : null,
            Pipe = pipe is not null && attributes.IsOn("once") ? pipe with { RunsOnce = true } : pipe,
            SlugSource = attributes.Text("from"),
            IsStamp = attributes.IsOn("stamp"),
            Attributes = attributes.Custom,
        };
        if (!attributes.IsEmpty)
            Attributed.Add((field, attributes));
        BindDefault(field, attributes);
        if (attributes.HasBuiltIns)
            new FieldAgreement(model, report).Check(field, attributes);
        return field;
    }

    private UnsetReading UnsetReadingOf(FieldType type, bool isNullable)
    {
        if (model.Dialect == Dialect.Flowform)
            return UnsetReading.LeftOut;
        return isNullable || type.Zero() is null ? UnsetReading.Null : UnsetReading.Zero;
    }

    private Constraints BindConstraints(BoundAttributes attributes)
    {
        ReadOnlySpan<(string, string)> ranges = [("minLength", "maxLength"), ("min", "max"), ("minItems", "maxItems")];
        foreach (var (least, most) in ranges)
        {
            if (attributes.Number(least) > attributes.Number(most))
                report.Contradiction(attributes.Span(least), $"{least} is greater than {most}", "no value could fit; change one of them");
        }

        var pattern = attributes.Text("pattern") is { } source ? new Pattern(source) : null;
        if (pattern?.Problem is { } problem)
            report.BadPattern(attributes.ValueSpan("pattern"), problem);
        else if (pattern?.Source.Contains('\b') == true)
            report.BackspaceInPattern(attributes.ValueSpan("pattern"));

        return new Constraints
        {
            MinLength = (int?)attributes.Number("minLength"),
            MaxLength = (int?)attributes.Number("maxLength") ?? (attributes.Text("unique") is null ? null : Limits.InsensitiveCharacters),
            Min = attributes.Number("min"),
            Max = attributes.Number("max"),
            Pattern = pattern?.Problem is null ? pattern : null,
            MinItems = (int?)attributes.Number("minItems"),
            MaxItems = (int?)attributes.Number("maxItems"),
            Accept = attributes.Text("accept") is { } accept ? FileTypes.Corrected(accept) : null,
            MaxSize = (int?)attributes.Number("maxSize"),
        };
    }

    private void BindDefault(Field field, BoundAttributes attributes)
    {
        if (attributes.Value("default") is not { } value || field.Type.Alternatives.Count == 0)
            return;
        if (field.IsNow(value) || (field.TakesEmptyAsUnset && value.AsText() is ""))
        {
            field.Default = value;
            return;
        }

        var validator = new ValueValidator(default);
        var stored = validator.Value(value, field.Type, field.Constraints, ValuePath.Root);
        if (validator.Errors is [var error, ..])
            report.BadDefault(attributes.ValueSpan("default"), field.Name, Wording.LowerFirst(error.Message).TrimEnd('.'));
        else if (ValueWalker.Parts(stored, field).Exists(part => part.Type is ReferenceType))
            report.BadDefault(attributes.ValueSpan("default"), field.Name, "an entry's id differs between databases; remove the default");
        else
            field.Default = stored;
    }
}
