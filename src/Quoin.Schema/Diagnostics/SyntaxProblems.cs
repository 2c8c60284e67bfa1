using Quoin.Schema.Text;
using static Quoin.Schema.Text.Wording;

namespace Quoin.Schema.Diagnostics;

/// <summary>QN00xx: the text. QN01xx: the grammar. A code never changes its meaning.</summary>
internal static class SyntaxProblems
{
    public static void LegacyEncoding(this Reporter report, TextSpan span) =>
        report.Warning(
            span,
            "QN0001",
            "the file is not UTF-8 and was read as Windows-1252",
            "check that this character is right, then save the file as UTF-8"
        );

    public static void UnexpectedCharacter(this Reporter report, TextSpan span, string text) =>
        report.Error(
            span,
            "QN0002",
            $"unexpected {(char.IsAscii(text[0]) && !char.IsControl(text[0]) ? "" : $"character U+{(int)text[0]:X4} in ")}{Quote(text)}",
            text[0] switch
            {
                '!' => "write { required: true } or @required instead",
                '-' => "names take letters and digits only, and a pipe starts with ->",
                '→' or '–' or '—' or '−' => "an editor may have replaced a plain - or ->",
                '<' or '>' => "a list is written as String[]",
                '`' => "strings take \" or ' as their quotes",
                '/' => "a comment starts with //, and a pattern stands in quotes",
                _ => "remove it, or put it inside a string",
            }
        );

    public static void CurlyQuote(this Reporter report, TextSpan span, char quote) =>
        report.Error(span, "QN0003", $"curly quote {quote} around a string", "replace the curly quotes with straight ones: \"");

    public static void UnclosedString(this Reporter report, TextSpan span, char quote) =>
        report.Error(span, "QN0004", "this string is never closed", $"end it with {quote}");

    public static void UnclosedComment(this Reporter report, TextSpan span) =>
        report.Error(span, "QN0005", "this comment is never closed", "end it with */");

    public static void BadNumber(this Reporter report, TextSpan span, string text) =>
        report.Error(span, "QN0006", $"{Quote(text)} is not a number", "write numbers as 42, -7 or 3.14, and start names with a letter");

    public static void BadStringContent(this Reporter report, TextSpan span, string flaw) =>
        report.Error(span, "QN0007", $"this string holds {flaw}", "remove it; it cannot be stored as text");

    public static void HashComment(this Reporter report, TextSpan span) =>
        report.Error(span, "QN0008", "\"#\" does not start a comment", "use //", "//");

    public static void Expected(this Reporter report, TextSpan span, string expected, string found, string remedy) =>
        report.Error(span, "QN0101", $"expected {expected}, found {found}", remedy);

    public static void MissingColon(this Reporter report, TextSpan name, string corrected) =>
        report.Error(
            name,
            "QN0102",
            "missing colon after the field's name",
            $"write \"{corrected}\"; a field without a colon is the .flowform spelling",
            report.File.Text[name.Start..name.End] + ":"
        );

    public static void ColonInFlowform(this Reporter report, TextSpan span, string corrected) =>
        report.Error(span, "QN0103", "a .flowform field has no colon", $"write \"{corrected}\"; the colon is the .laizy spelling", "");

    public static void UnclosedBrace(this Reporter report, TextSpan span, string? model) =>
        report.Error(
            span,
            "QN0104",
            "this \"{\" is never closed",
            model is null ? "add \"}\" after the last constraint" : $"add \"}}\" after the last field of {Excerpt(model)}"
        );

    public static void WrongKeyword(this Reporter report, TextSpan span, string typed, string meant) =>
        report.Error(span, "QN0105", $"unknown keyword {Quote(typed)}", $"did you mean \"{meant}\"?", meant);

    public static void QuestionMarkNotLast(this Reporter report, TextSpan span, string type) =>
        report.Error(span, "QN0106", "\"?\" must come last in a type", $"write {Excerpt(type)}? or {Excerpt(type)}[]?");

    public static void QuestionMarkOnName(this Reporter report, TextSpan span, string example) =>
        report.Error(span, "QN0107", "\"?\" follows the type, not the name", $"write it as in \"{example}\"");

    public static void AttributeBeforeDeclaration(this Reporter report, TextSpan span, string name) =>
        report.Error(span, "QN0108", $"@{Excerpt(name)} stands outside a model", "a model's attributes go between its name and \"{\"");

    public static void NestedTooDeeply(this Reporter report, TextSpan span) =>
        report.Error(span, "QN0109", $"nested more than {Limits.SchemaNesting} levels deep", "use fewer levels");
}
