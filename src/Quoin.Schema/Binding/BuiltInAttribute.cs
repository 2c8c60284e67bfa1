using System.Text.Json.Nodes;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Syntax;

namespace Quoin.Schema.Binding;

[Flags]
internal enum AttributeTarget
{
    Field = 1,
    Model = 2,
    Both = Field | Model,
}

/// <summary>The one argument that a built-in attribute takes.</summary>
internal sealed record ArgumentKind(string Description, string Example, Func<JsonNode, bool> Accepts)
{
    public static readonly ArgumentKind Flag = new("true or false", "true", value => value.AsBoolean() is not null) { IsSwitch = true };
    public static readonly ArgumentKind Index = new("true, false or \"natural\"", "true", value =>
        value.AsBoolean() is not null || value.AsText() == "natural"
    )
    {
        IsSwitch = true,
    };
    public static readonly ArgumentKind Text = new("a string", "\"…\"", value => value.AsText() is not null);
    public static readonly ArgumentKind Number = new("a number", "10", value => value.AsNumber() is not null);
    public static readonly ArgumentKind Value = new("a value", "…", _ => true);

    public static readonly ArgumentKind Count = new("a whole number from 0 up", "10", value =>
        value.AsNumber() is >= 0 and <= int.MaxValue and var number && Math.Floor(number) == number
    );

    public static readonly ArgumentKind Name = new("a name in quotes", "\"Name\"", value =>
        value.AsText() is { Length: > 0 } name && name.All(c => Lexer.IsNamePart(c) || c == '-')
    );

    public static readonly ArgumentKind DeleteRule = new("\"restrict\", \"unset\" or \"cascade\"", "\"cascade\"", value =>
        value.AsText() is "restrict" or "unset" or "cascade"
    );

    /// <summary>Without an argument, the attribute is on.</summary>
    public bool IsSwitch { get; private init; }
}

/// <summary>The types that an attribute makes sense on.</summary>
internal sealed record TypeRule(string Description, Func<FieldType, bool> Accepts)
{
    public static readonly TypeRule Text = new("text", type => type.Leaves().Any(leaf => leaf.IsText));
    public static readonly TypeRule Numbers = new("numbers", type => type.Leaves().Any(leaf => leaf.IsNumber));
    public static readonly TypeRule Lists = new("lists", type => type.Alternatives.Any(member => member is ListType));
    public static readonly TypeRule References = new("references", type => type.Leaves().Any(leaf => leaf is ReferenceType));
    public static readonly TypeRule Primitives = new("single values such as text, numbers, dates and references", type =>
        type.Primitive is not null
    );

    public static readonly TypeRule SingleTexts = new("single texts, when it is \"natural\"", type => type.Primitive?.IsText == true);

    public static readonly TypeRule Prose = new("fields that hold text", type =>
        type.Leaves().Any(leaf => leaf is NestedType or LiteralType { Value: string } || leaf.IsText)
    );
}

internal sealed record BuiltInAttribute(
    string Name,
    AttributeTarget Target,
    ArgumentKind Argument,
    TypeRule? Fits = null,
    string? Sibling = null
)
{
    /// <summary><c>Sibling</c> is what someone who used it on the wrong type most likely wanted.</summary>
    public static readonly IReadOnlyDictionary<string, BuiltInAttribute> All = new BuiltInAttribute[]
    {
        new("required", AttributeTarget.Field, ArgumentKind.Flag),
        new("unique", AttributeTarget.Field, ArgumentKind.Flag, TypeRule.Primitives),
        new("index", AttributeTarget.Field, ArgumentKind.Index, TypeRule.Primitives),
        new("searchable", AttributeTarget.Field, ArgumentKind.Flag, TypeRule.Prose),
        new("default", AttributeTarget.Field, ArgumentKind.Value),
        new("minLength", AttributeTarget.Field, ArgumentKind.Count, TypeRule.Text, "min"),
        new("maxLength", AttributeTarget.Field, ArgumentKind.Count, TypeRule.Text, "max"),
        new("min", AttributeTarget.Field, ArgumentKind.Number, TypeRule.Numbers, "minLength"),
        new("max", AttributeTarget.Field, ArgumentKind.Number, TypeRule.Numbers, "maxLength"),
        new("pattern", AttributeTarget.Field, ArgumentKind.Text, TypeRule.Text),
        new("minItems", AttributeTarget.Field, ArgumentKind.Count, TypeRule.Lists, "minLength"),
        new("maxItems", AttributeTarget.Field, ArgumentKind.Count, TypeRule.Lists, "maxLength"),
        new("onDelete", AttributeTarget.Field, ArgumentKind.DeleteRule, TypeRule.References),
        new("itemRenderer", AttributeTarget.Field, ArgumentKind.Name, TypeRule.Lists, "renderer"),
        new("description", AttributeTarget.Both, ArgumentKind.Text),
        new("renderer", AttributeTarget.Both, ArgumentKind.Name),
        new("renamedFrom", AttributeTarget.Both, ArgumentKind.Name),
        new("entry", AttributeTarget.Model, ArgumentKind.Flag),
        new("embedded", AttributeTarget.Model, ArgumentKind.Flag),
        new("systemPrompt", AttributeTarget.Model, ArgumentKind.Text),
    }.ToDictionary(attribute => attribute.Name);

    public TypeRule? RuleFor(JsonNode value) => Argument == ArgumentKind.Index && value.AsText() is not null ? TypeRule.SingleTexts : Fits;
}
