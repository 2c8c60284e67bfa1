using System.Text.Json.Nodes;
using Quoin.Schema.Diagnostics;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;
using Quoin.Schema.Syntax;
using Quoin.Schema.Text;
using Quoin.Schema.Values;

namespace Quoin.Schema.Binding;

/// <summary>The attributes of one field or model that passed their checks.</summary>
internal sealed class BoundAttributes
{
    // Most fields have no attributes, and an editor binds every field at every keystroke.
    private static readonly Dictionary<string, (JsonNode Value, AttributeSyntax Syntax)> NoBuiltIns = [];
    private static readonly List<CustomAttribute> NoCustom = [];
    private static readonly List<AttributeSyntax> NoRules = [];

    private readonly Dictionary<string, (JsonNode Value, AttributeSyntax Syntax)> builtIn = NoBuiltIns;
    private readonly List<CustomAttribute> custom = NoCustom;
    private readonly List<AttributeSyntax> rules = NoRules;
    private readonly Scope scope;
    private readonly Reporter report;

    /// <param name="type">The field's type; null on a model, or where the type is unknown.</param>
    public BoundAttributes(IReadOnlyList<AttributeSyntax> attributes, AttributeTarget target, FieldType? type, Scope scope, Reporter report)
    {
        (this.scope, this.report) = (scope, report);
        if (attributes.Count == 0)
            return;

        (builtIn, custom, rules) = ([], [], []);
        var seen = attributes.Count > 1 ? new HashSet<string>() : null;
        foreach (var syntax in attributes)
        {
            var name = syntax.Name.Value;
            var isRule = scope.BuiltIn(name)?.IsRuleOn.HasFlag(target) == true;
            if (seen?.Add(name) == false && !(isRule && target == AttributeTarget.Model))
                report.DuplicateAttribute(syntax.Name.Span, name);
            else if (isRule)
                rules.Add(syntax);
            else if (scope.BuiltIn(name) is { } attribute)
                BindBuiltIn(attribute, syntax, target, type);
            else if (!scope.Attributes.TryGetValue(name, out var declaration))
                report.UnknownAttribute(syntax.Name.Span, name, Suggest(name, target));
            else if (declaration is not null && !syntax.IsMalformed)
                BindCustom(declaration, syntax);
        }
    }

    public IReadOnlyList<CustomAttribute> Custom => custom;

    public bool HasBuiltIns => builtIn.Count > 0;

    public IEnumerable<string> Names => builtIn.Keys;

    public bool IsEmpty => builtIn.Count + rules.Count == 0;

    /// <inheritdoc cref="BuiltInAttribute.IsRuleOn"/>
    public IEnumerable<AttributeSyntax> Rules(string name) => rules.Where(rule => rule.Name.Is(name) && !rule.IsMalformed);

    public FormLayout Form =>
        !HasBuiltIns
            ? FormLayout.None
            : new FormLayout
            {
                Label = Text("label"),
                Icon = Text("icon"),
                Group = Text("group"),
                Title = Text("title"),
                IsInSidebar = IsOn("sidebar"),
                IsReadOnly = IsOn("readOnly"),
            };

    public JsonNode? Value(string name) => builtIn.TryGetValue(name, out var bound) ? bound.Value : null;

    public bool IsOn(string name) => Value(name) is { } value && value.AsBoolean() != false;

    public string? Text(string name) => Value(name).AsText();

    public double? Number(string name) => Value(name).AsNumber();

    public TextSpan Span(string name) => builtIn[name].Syntax.Span;

    public TextSpan ValueSpan(string name) => builtIn[name].Syntax.Arguments[0].Span;

    private string? Suggest(string typed, AttributeTarget target) =>
        BuiltInAttribute.All.Values.FirstOrDefault(attribute => attribute.ForeignNames.Contains(typed.ToLowerInvariant()))?.Name
        ?? scope.Suggest(
            typed,
            BuiltInAttribute
                .All.Values.OrderBy(attribute => !attribute.Target.HasFlag(target))
                .Select(attribute => attribute.Name)
                .Concat(scope.Attributes.Keys)
        );

    private void BindBuiltIn(BuiltInAttribute attribute, AttributeSyntax syntax, AttributeTarget target, FieldType? type)
    {
        var (name, kind) = (attribute.Name, attribute.ArgumentOn(target));
        if (!attribute.Target.HasFlag(target))
        {
            if (name == "title" && target != AttributeTarget.Model)
                report.UnknownAttribute(syntax.Name.Span, name, "label");
            else
                report.MisplacedAttribute(syntax.Span, name, belongsOnModel: attribute.Target.HasFlag(AttributeTarget.Model));
            return;
        }
        if (syntax.IsMalformed)
            return;

        var value = syntax.Arguments.Count == 0 && kind.IsSwitch ? true : null as JsonNode;
        if (syntax.Arguments is [{ Label: null } argument] && (value = Literals.Evaluate(argument.Value, report)) is null)
            return;

        if (value is null || !kind.Accepts(value))
        {
            var example = syntax.IsBraced ? $"{name}: {kind.Example}" : $"@{name}({kind.Example})";
            report.WrongArguments(
                syntax.Arguments is [var only] ? only.Span : syntax.Span,
                name,
                kind.Description,
                $"write it as {example}"
            );
        }
        else if (
            type is { Alternatives.Count: > 0 }
            && attribute.RuleFor(value) is { } rule
            && !rule.Accepts(type)
            && !IsSwitchedOff(kind, value)
        )
        {
            var siblingFits = attribute.Sibling is { } sibling && BuiltInAttribute.All[sibling].Fits?.Accepts(type) != false;
            var remedy = $"it is for {rule.Description}; " + (siblingFits ? $"did you mean \"{attribute.Sibling}\"?" : "remove it");
            report.AttributeDoesNotFit(syntax.Name.Span, name, type.ToString(), remedy);
        }
        else
        {
            builtIn[name] = (value, syntax);
        }
    }

    private static bool IsSwitchedOff(ArgumentKind kind, JsonNode value) => kind.IsSwitch && value.AsBoolean() == false;

    private void BindCustom(AttributeDeclaration declaration, AttributeSyntax syntax)
    {
        var parameters = declaration.Parameters;
        var signature =
            $"({string.Join(", ", parameters.Select(parameter => $"{parameter.Name}: {parameter.Type}{(parameter.IsOptional ? "?" : "")}"))})";
        void Report(TextSpan span, string remedy) => report.WrongArguments(span, declaration.Name, signature, remedy);

        // Like the built-in flags, "{ featured: true }" means "@featured".
        if (
            parameters.Count == 0
            && syntax.Arguments is [{ Label: null, Value: LiteralSyntax flag }]
            && Literals.ValueOf(flag.Token) is bool isOn
        )
        {
            if (isOn)
                custom.Add(new CustomAttribute(declaration.Name, []));
            return;
        }

        var arguments = new JsonObject();
        foreach (var (position, argument) in syntax.Arguments.Index())
        {
            var parameter = argument.Label is { } label
                ? parameters.FirstOrDefault(candidate => candidate.Name == label.Value)
                : parameters.ElementAtOrDefault(position);
            if (parameter is null || !arguments.TryAdd(parameter.Name, null))
            {
                Report(argument.Span, "remove this argument");
            }
            else if (Literals.Evaluate(argument.Value, report) is { } value)
            {
                var validator = new ValueValidator(default);
                arguments[parameter.Name] = validator.Value(value, parameter.Type, Constraints.None, ValuePath.Root);
                if (validator.Errors is [var error, ..])
                    Report(argument.Span, Wording.LowerFirst(error.Message).TrimEnd('.'));
            }
        }

        foreach (var missing in parameters.Where(parameter => !parameter.IsOptional && !arguments.ContainsKey(parameter.Name)))
            Report(syntax.Span, $"give a value for {missing.Name}");
        custom.Add(new CustomAttribute(declaration.Name, arguments));
    }
}
