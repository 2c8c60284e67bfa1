using Quoin.Schema.Text;
using static Quoin.Schema.Text.Wording;

namespace Quoin.Schema.Diagnostics;

/// <summary>QN03xx: attributes and constraints.</summary>
internal static class AttributeProblems
{
    public static void UnknownAttribute(this Reporter report, TextSpan span, string name, string? meant)
    {
        var remedy = name switch
        {
            _ when meant is not null => $"did you mean \"{meant}\"?",
            "optional" or "nullable" => "put \"?\" after the type instead",
            _ => $"remove it, or declare it: attribute {Excerpt(name)}(value: String)",
        };
        report.Error(span, "QN0301", $"unknown attribute {Quote(name)}", remedy, meant);
    }

    public static void MisplacedAttribute(this Reporter report, TextSpan span, string name, bool belongsOnModel) =>
        report.Error(
            span,
            "QN0302",
            $"{name} belongs on a {(belongsOnModel ? "model" : "field")}",
            belongsOnModel ? $"put @{name} between the model's name and \"{{\"" : "move it after a field's type"
        );

    public static void DuplicateAttribute(this Reporter report, TextSpan span, string name) =>
        report.Error(span, "QN0303", $"{Excerpt(name)} is given twice", "remove one");

    public static void WrongArguments(this Reporter report, TextSpan span, string name, string takes, string remedy) =>
        report.Error(span, "QN0304", $"{Excerpt(name)} takes {takes}", remedy);

    public static void BareWord(this Reporter report, TextSpan span, string word)
    {
        var corrected = word.ToLowerInvariant() is "true" or "false" ? word.ToLowerInvariant() : $"\"{word}\"";
        if (word == "null")
            report.Error(span, "QN0305", "null is not a value", "remove the attribute; an optional field is unset without it");
        else
            report.Error(span, "QN0305", $"{Excerpt(word)} is not a value", $"did you mean {Excerpt(corrected)}?", corrected);
    }

    public static void AttributeDoesNotFit(this Reporter report, TextSpan span, string name, string type, string remedy) =>
        report.Error(span, "QN0306", $"{name} does not apply to {type}", remedy);

    public static void BadDefault(this Reporter report, TextSpan span, string field, string reason) =>
        report.Error(span, "QN0307", $"the default does not fit the field {Quote(field)}", reason);

    public static void BadPattern(this Reporter report, TextSpan span, string reason) =>
        report.Error(span, "QN0308", "the pattern is not a usable regular expression", reason);

    public static void BackspaceInPattern(this Reporter report, TextSpan span) =>
        report.Warning(span, "QN0309", "in a string, \\b is the backspace character", "write \\\\b for a word boundary");

    public static void Contradiction(this Reporter report, TextSpan span, string title, string remedy) =>
        report.Error(span, "QN0310", title, remedy);

    public static void OnlyOnCollections(this Reporter report, TextSpan span, string name, string model) =>
        report.Error(
            span,
            "QN0311",
            $"{name} needs a collection, and {Excerpt(model)} is a nested model",
            "remove it, or move the field to a collection"
        );

    public static void EntryInLaizy(this Reporter report, TextSpan span) =>
        report.Error(
            span,
            "QN0320",
            "@entry is not allowed in a .laizy file",
            "remove it; it is the .flowform spelling, and a .laizy model is a collection already",
            ""
        );

    public static void SecondEntry(this Reporter report, TextSpan span, string first) =>
        report.Error(
            span,
            "QN0321",
            "a file has at most one @entry",
            $"{Excerpt(first)} is this file's entry; move this model to another file"
        );

    public static void NoEntry(this Reporter report, TextSpan span, string example) =>
        report.Error(
            span,
            "QN0322",
            "no model is marked @entry",
            $"mark the one that the LLM writes: model {Excerpt(example)} @entry {{ … }}"
        );

    public static void BadAttributeParameter(this Reporter report, TextSpan span, string type) =>
        report.Error(
            span,
            "QN0323",
            $"an attribute cannot take {type}",
            "use a type that can be written as a literal, such as String or Number[]"
        );

    public static void UnknownField(this Reporter report, TextSpan span, string model, string name, string? meant) =>
        report.Error(
            span,
            "QN0324",
            $"{Excerpt(model)} has no field {Quote(name)}",
            meant is null ? "name one of its fields" : $"did you mean \"{meant}\"?",
            meant is null || name is "" ? null : report.File.Text[span.Start..span.End].Replace(name, meant)
        );

    public static void WrongField(this Reporter report, TextSpan span, string attribute, string field, string type, string takes) =>
        report.Error(span, "QN0325", $"{attribute} cannot use {Quote(field)}, which is {Excerpt(type)}", $"it is for {takes}");

    public static void BadPreviewPath(this Reporter report, TextSpan span, string title, string remedy, string? replacement = null) =>
        report.Error(span, "QN0326", title, remedy, replacement);

    public static void BadPlaceholder(this Reporter report, TextSpan span, string title, string remedy) =>
        report.Error(span, "QN0327", title, remedy);
}
