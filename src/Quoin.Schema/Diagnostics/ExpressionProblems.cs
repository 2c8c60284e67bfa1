using Quoin.Schema.Text;
using static Quoin.Schema.Text.Wording;

namespace Quoin.Schema.Diagnostics;

/// <summary>QN04xx: the types in an expression.</summary>
internal static class ExpressionProblems
{
    public static void NotACondition(this Reporter report, TextSpan span, string what, string remedy) =>
        report.Error(span, "QN0401", $"{what} is not true or false", remedy);

    public static void CannotCompare(this Reporter report, TextSpan span, string left, string sign, string right, string remedy) =>
        report.Error(span, "QN0402", $"{sign} cannot compare {left} with {right}", remedy);

    public static void ConstantDoesNotFit(this Reporter report, TextSpan span, string type, string reason) =>
        report.Error(span, "QN0403", $"this value does not fit {Excerpt(type)}", reason);

    public static void NoWayThrough(this Reporter report, TextSpan span, string path, string type, string reason) =>
        report.Error(span, "QN0404", $"a path cannot go through {Excerpt(path)}, which is {Excerpt(type)}", reason);
}
