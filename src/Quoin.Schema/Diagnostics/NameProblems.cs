using Quoin.Schema.Text;
using static Quoin.Schema.Text.Wording;

namespace Quoin.Schema.Diagnostics;

/// <summary>QN02xx: names and types.</summary>
internal static class NameProblems
{
    public static void DuplicateName(this Reporter report, TextSpan span, string name, string firstPlace) =>
        report.Error(span, "QN0201", $"{Quote(name)} is declared twice", $"the first is at {firstPlace}; rename or remove one");

    public static void NamesDifferInCase(this Reporter report, TextSpan span, string name, string other, string otherPlace) =>
        report.Error(span, "QN0202", $"{Quote(name)} and {Quote(other)} differ only in case", $"the other is at {otherPlace}; rename one");

    public static void ReservedName(this Reporter report, TextSpan span, string name, string reason) =>
        report.Error(span, "QN0203", $"the name {Quote(name)} is reserved", reason);

    public static void UnknownType(this Reporter report, TextSpan span, string name, string? meant) =>
        report.Error(
            span,
            "QN0204",
            $"unknown type {Quote(name)}",
            meant is null ? "declare it with model or union, or use String, Int, Float, Boolean or DateTime" : $"did you mean \"{meant}\"?",
            meant
        );

    public static void WrongCase(this Reporter report, TextSpan span, string name, string kind, string style, string corrected) =>
        report.Error(
            span,
            "QN0205",
            $"the {kind} name {Quote(name)} is not {style}",
            $".laizy files need that; write {Quote(corrected)}",
            corrected
        );

    public static void NeverEnds(this Reporter report, TextSpan span, string model, string cycle) =>
        report.Error(
            span,
            "QN0206",
            $"{Excerpt(model)} can never end",
            $"every {Excerpt(model)} needs another, through {cycle}; make a field on that path optional"
        );

    public static void UnionContainsItself(this Reporter report, TextSpan span, string name) =>
        report.Error(span, "QN0207", $"the union {Excerpt(name)} contains itself", "remove this member, or wrap it in a model or a list");

    public static void DuplicateMember(this Reporter report, TextSpan span, string member) =>
        report.Error(span, "QN0208", $"{Excerpt(member)} is in this union twice", "remove one");

    public static void OptionalNotAllowed(this Reporter report, TextSpan span, string place) =>
        report.Error(span, "QN0209", $"{place} cannot be optional", "remove the \"?\"; only fields and parameters are optional", "");

    public static void EntryCannotBeStored(this Reporter report, TextSpan span, string model, string field) =>
        report.Warning(
            span,
            "QN0210",
            $"{Excerpt(model)} can be composed but not stored",
            $"stored entries have their own \"{field}\"; rename this field to store them"
        );

    public static void DateMayBeNull(this Reporter report, TextSpan span) =>
        report.Hint(
            span,
            "QN0211",
            "this date reads as null while it is unset, but its TypeScript type is Date",
            "write DateTime? to get Date | null",
            "DateTime?"
        );

    public static void TooManyFields(this Reporter report, TextSpan span, string model) =>
        report.Error(
            span,
            "QN0212",
            $"the collection {Excerpt(model)} has more than {Limits.CollectionFields:N0} fields",
            "group some of them in a nested model"
        );

    public static void ReferenceBesideText(this Reporter report, TextSpan span, string collection) =>
        report.Error(
            span,
            "QN0213",
            $"a reference to {Excerpt(collection)} cannot be told apart from this union's text",
            "a reference is a string too; wrap one of them in a nested model"
        );

    public static void UnknownFunction(this Reporter report, TextSpan span, string name, string? meant, string parameterType) =>
        report.Error(
            span,
            "QN0220",
            $"unknown function {Quote(name)}",
            meant is null ? $"declare it: fn {Excerpt(name)}(value: {parameterType}) => String" : $"did you mean \"{meant}\"?",
            meant
        );

    public static void PipeNeedsOneParameter(this Reporter report, TextSpan span, string name, int count) =>
        report.Error(
            span,
            "QN0221",
            $"{Excerpt(name)} has {Count(count, "parameter")}",
            "a piped function has exactly one: the field's value"
        );

    public static void PipeTypeMismatch(this Reporter report, TextSpan span, string name, string takes, string given) =>
        report.Error(
            span,
            "QN0222",
            $"{Excerpt(name)} takes {takes}, but this field is {given}",
            "change the field's type or the function's"
        );
}
