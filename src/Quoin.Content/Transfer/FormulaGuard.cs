using System.Text.RegularExpressions;

namespace Quoin.Content.Transfer;

/// <summary>
/// A spreadsheet runs a cell that starts like a formula. An apostrophe in front keeps it text; text that already starts
/// that way gets one more, so that importing can always take exactly one off.
/// </summary>
internal static partial class FormulaGuard
{
    public static string Protect(string text) => Dangerous().IsMatch(text) ? "'" + text : text;

    public static string Unprotect(string cell) => cell.StartsWith('\'') && Dangerous().IsMatch(cell.AsSpan(1)) ? cell[1..] : cell;

    [GeneratedRegex(@"^'*([\t\r\n]|\s*[=+\-@＝＋－＠])")]
    private static partial Regex Dangerous();
}
