using Quoin.Schema.Diagnostics;
using Quoin.Schema.Syntax;
using Quoin.Schema.Text;

namespace Quoin.Schema.Binding;

/// <summary>
/// The names of one namespace. Names that differ only in case are refused because they become file names, SQL view
/// columns, CSV headers and keys in an LLM's reply, none of which keep case apart reliably.
/// </summary>
internal sealed class NameTable
{
    private readonly Dictionary<string, (Token Name, SourceFile File)> firstByFoldedName = new(
        capacity: 16,
        StringComparer.OrdinalIgnoreCase
    );
    private HashSet<string>? variants;

    /// <summary>False when exactly this name is taken. Other problems are reported, but the name stays usable.</summary>
    public bool Declare(Token name, Reporter report)
    {
        if (name.Value[0] is '_' or '$')
            report.ReservedName(name.Span, name.Value, "names that start with _ or $ belong to Quoin; start it with a letter");

        if (firstByFoldedName.TryAdd(name.Value, (name, report.File)))
            return true;

        var (first, file) = firstByFoldedName[name.Value];
        var isNew = name.Value != first.Value && (variants ??= []).Add(name.Value);
        var place = $"{file.Path}:{file.PositionOf(first.Span.Start).Line}";
        if (isNew)
            report.NamesDifferInCase(name.Span, name.Value, first.Value, place);
        else
            report.DuplicateName(name.Span, name.Value, place);
        return isNew;
    }

    /// <summary>Laizy's naming rule. Scripts that have no case pass either way.</summary>
    public static void CheckCase(Token name, Reporter report, bool isModel)
    {
        var text = name.Value;
        if (
            report.File.Dialect != Dialect.Laizy
            || text[0] is '_' or '$'
            || (!text.AsSpan().ContainsAny('_', '$') && !(isModel ? char.IsLower(text[0]) : char.IsUpper(text[0])))
        )
        {
            return;
        }

        var pascal = string.Concat(Wording.Words(text).Split(' ').Select(Wording.UpperFirst));
        if (isModel)
            report.WrongCase(name.Span, text, "model", "PascalCase", pascal);
        else
            report.WrongCase(name.Span, text, "field", "camelCase", Wording.LowerFirst(pascal));
    }
}
