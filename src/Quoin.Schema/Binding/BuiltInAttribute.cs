using System.Text.Json.Nodes;
using Quoin.Schema.Primitives;

namespace Quoin.Schema.Binding;

[Flags]
internal enum AttributeTarget
{
    Field = 1,
    Model = 2,
    Both = Field | Model,
    Literal = 4,
    All = Both | Literal,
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
    public static readonly IReadOnlyDictionary<string, BuiltInAttribute> All = Reserved()
        .Select(attribute => attribute with { IsReserved = true })
        .Concat(Others())
        .ToDictionary(attribute => attribute.Name);

    /// <summary>A schema may declare an attribute of any other name, and so keeps its meaning when Quoin gains one.</summary>
    public bool IsReserved { get; private init; }

    /// <summary>What other systems call it, in lower case. A diagnostic suggests this attribute for them.</summary>
    public IReadOnlyList<string> ForeignNames { get; private init; } = [];

    /// <summary>Where its arguments name fields, and are bound once every model has its own. On a model it may be given again.</summary>
    public AttributeTarget IsRuleOn { get; private init; }

    public ArgumentKind ArgumentOn(AttributeTarget target) =>
        (Name, target) switch
        {
            ("renamedFrom", AttributeTarget.Field) => ArgumentKind.FormerField,
            ("renamedFrom", AttributeTarget.Literal) => ArgumentKind.Text,
            _ => Argument,
        };

    public TypeRule? RuleFor(JsonNode value) => value.AsText() is null ? Fits : Argument.WordFits ?? Fits;

    private BuiltInAttribute Alias(params string[] names) => this with { ForeignNames = names };

    private static BuiltInAttribute[] Reserved() =>
        [
            new("required", AttributeTarget.Field, ArgumentKind.Flag),
            new("unique", AttributeTarget.Both, ArgumentKind.Unique, TypeRule.Primitives) { IsRuleOn = AttributeTarget.Model },
            new BuiltInAttribute("index", AttributeTarget.Both, ArgumentKind.Index, TypeRule.Primitives)
            {
                IsRuleOn = AttributeTarget.Model,
            }.Alias("indexed"),
            new("searchable", AttributeTarget.Field, ArgumentKind.Flag, TypeRule.Prose),
            new BuiltInAttribute("default", AttributeTarget.Field, ArgumentKind.Value).Alias("defaultvalue", "initialvalue"),
            new("minLength", AttributeTarget.Field, ArgumentKind.Count, TypeRule.Text, "min"),
            new("maxLength", AttributeTarget.Field, ArgumentKind.Count, TypeRule.Text, "max"),
            new BuiltInAttribute("min", AttributeTarget.Field, ArgumentKind.Number, TypeRule.Numbers, "minLength").Alias("minimum"),
            new BuiltInAttribute("max", AttributeTarget.Field, ArgumentKind.Number, TypeRule.Numbers, "maxLength").Alias("maximum"),
            new BuiltInAttribute("pattern", AttributeTarget.Field, ArgumentKind.Text, TypeRule.Text).Alias("regex", "matches"),
            new BuiltInAttribute("minItems", AttributeTarget.Field, ArgumentKind.Count, TypeRule.Lists, "minLength").Alias("minrows"),
            new BuiltInAttribute("maxItems", AttributeTarget.Field, ArgumentKind.Count, TypeRule.Lists, "maxLength").Alias("maxrows"),
            new("onDelete", AttributeTarget.Field, ArgumentKind.DeleteRule, TypeRule.References),
            new("itemRenderer", AttributeTarget.Field, ArgumentKind.Name, TypeRule.Lists, "renderer"),
            new BuiltInAttribute("description", AttributeTarget.Both, ArgumentKind.Text).Alias("help", "hint", "placeholder"),
            new("renderer", AttributeTarget.Both, ArgumentKind.Name),
            new("renamedFrom", AttributeTarget.All, ArgumentKind.Name),
            new("entry", AttributeTarget.Model, ArgumentKind.Flag),
            new("embedded", AttributeTarget.Model, ArgumentKind.Flag),
            new("systemPrompt", AttributeTarget.Model, ArgumentKind.Text),
        ];

    private static BuiltInAttribute[] Others() =>
        [
            new BuiltInAttribute("label", AttributeTarget.All, ArgumentKind.Words).Alias("name", "displayname", "caption"),
            new BuiltInAttribute("check", AttributeTarget.Model, ArgumentKind.Condition) { IsRuleOn = AttributeTarget.Model }.Alias(
                "validate",
                "validation",
                "assert",
                "constraint"
            ),
            new BuiltInAttribute("showIf", AttributeTarget.Field, ArgumentKind.Condition) { IsRuleOn = AttributeTarget.Field }.Alias(
                "condition",
                "hidden",
                "hideif",
                "visibleif",
                "when",
                "if"
            ),
            new BuiltInAttribute("singleton", AttributeTarget.Model, ArgumentKind.Flag).Alias("global", "single", "singletype"),
            new BuiltInAttribute("from", AttributeTarget.Field, ArgumentKind.FieldName, TypeRule.Slugs).Alias(
                "source",
                "slugfrom",
                "targetfield"
            ),
            new("once", AttributeTarget.Field, ArgumentKind.Flag),
            new BuiltInAttribute("stamp", AttributeTarget.Field, ArgumentKind.Occasion, TypeRule.Times).Alias(
                "timestamp",
                "autodate",
                "onpublish"
            ),
            new BuiltInAttribute("inverse", AttributeTarget.Field, ArgumentKind.FieldName, TypeRule.EntryLists).Alias(
                "relation",
                "backref",
                "reverse",
                "mappedby",
                "inverseof",
                "on",
                "join"
            ),
            new BuiltInAttribute("orderBy", AttributeTarget.Field, ArgumentKind.FieldName, TypeRule.EntryLists).Alias(
                "sort",
                "sortby",
                "order",
                "defaultsort"
            ),
            new BuiltInAttribute("preview", AttributeTarget.Model, ArgumentKind.SitePath).Alias(
                "previewurl",
                "livepreview",
                "permalink",
                "route"
            ),
            new BuiltInAttribute("accept", AttributeTarget.Field, ArgumentKind.Files, TypeRule.Assets).Alias(
                "mimetypes",
                "mimetype",
                "filetypes",
                "allowedtypes"
            ),
            new BuiltInAttribute("maxSize", AttributeTarget.Field, ArgumentKind.Bytes, TypeRule.Assets, "maxLength").Alias(
                "maxfilesize",
                "filesize",
                "maxbytes"
            ),
            new("icon", AttributeTarget.Model, ArgumentKind.Name),
            new BuiltInAttribute("title", AttributeTarget.Model, ArgumentKind.FieldName).Alias("useastitle", "titlefield", "displayfield"),
            new BuiltInAttribute("group", AttributeTarget.Both, ArgumentKind.Words).Alias("tab", "fieldset", "section"),
            new BuiltInAttribute("sidebar", AttributeTarget.Field, ArgumentKind.Flag).Alias("position", "aside"),
            new BuiltInAttribute("readOnly", AttributeTarget.Field, ArgumentKind.Flag).Alias("disabled", "locked", "editable"),
        ];
}
