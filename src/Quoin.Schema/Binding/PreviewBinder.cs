using Quoin.Schema.Diagnostics;
using Quoin.Schema.Models;
using Quoin.Schema.Syntax;
using Quoin.Schema.Text;

namespace Quoin.Schema.Binding;

/// <summary>Checks the path of a <c>@preview</c>, and the fields that its placeholders name.</summary>
/// <param name="literal">The string, with its quotes.</param>
internal sealed class PreviewBinder(Model model, string path, TextSpan literal, FieldLookup lookup, Reporter report)
{
    public void Check()
    {
        CheckStart();
        CheckStaysOnSite();

        var placeholders = Placeholder.In(path).ToList();
        if (!BracesPair(placeholders))
            return;
        foreach (var placeholder in placeholders)
        {
            if (placeholder.Steps().All(step => step.Name.Length > 0 && step.Name.All(Lexer.IsNamePart)))
                CheckFields(placeholder);
            else
                report.BadPlaceholder(SpanOf(placeholder), "a placeholder holds a field's name", "write it as {slug} or {category.slug}");
        }
    }

    private static string WhyNoWayThrough(FieldType type) =>
        type switch
        {
            ListType => "a list has many values, and a page has one address",
            UnionType when type.Models().Any() => "its members differ; name a single nested value or reference",
            _ => "it has no fields",
        };

    private void CheckStart()
    {
        const string Title = "a preview path starts with a single \"/\"";
        if (path.StartsWith("//", StringComparison.Ordinal) || path.Contains("://") && !path.StartsWith('/'))
            report.BadPreviewPath(literal, Title, "write only the path; the site's address is site.url in quoin.json");
        else if (!path.StartsWith('/'))
            report.BadPreviewPath(literal, Title, "put one before it", report.File.Text[literal.Start..literal.End].Insert(1, "/"));
    }

    /// <summary>A browser reads a backslash as a slash, drops tabs and line breaks, and resolves dots even when they are encoded.</summary>
    private void CheckStaysOnSite()
    {
        var segments = path.Split('?', '#')[0].Replace("%2e", ".", StringComparison.OrdinalIgnoreCase).Split('/');
        if (path.Any(c => c == '\\' || char.IsControl(c)))
            report.BadPreviewPath(
                literal,
                "a preview path has no backslash, tab or line break",
                "remove it, or write it as %5C, %09 or %0A"
            );
        else if (segments.Any(segment => segment is "." or ".."))
            report.BadPreviewPath(
                literal,
                "a preview path has no \".\" or \"..\" between slashes",
                "write the whole path from site.url on"
            );
    }

    /// <summary>Only the first that does not is reported, since the others may follow from it.</summary>
    private bool BracesPair(List<Placeholder> placeholders)
    {
        var ends = placeholders.Where(placeholder => placeholder.IsClosed).Select(placeholder => placeholder.End - 1).ToHashSet();
        var stray = Enumerable.Range(0, path.Length).FirstOrDefault(i => path[i] == '}' && !ends.Contains(i), -1);
        if (placeholders.Find(placeholder => !placeholder.IsClosed) is { } open)
            report.BadPlaceholder(SpanOf(open), "this \"{\" is not closed", "write a placeholder as {slug}, and a brace itself as %7B");
        else if (stray >= 0)
            report.BadPlaceholder(
                SpanOf(stray, 1),
                "this \"}\" closes nothing",
                "write a placeholder as {slug}, and a brace itself as %7D"
            );
        else
            return true;
        return false;
    }

    private void CheckFields(Placeholder placeholder)
    {
        FieldType type = new ReferenceType(model);
        var references = 0;
        foreach (var (i, (name, start)) in placeholder.Steps().Index())
        {
            var span = SpanOf(start, name.Length);
            if (type.Holder is not { } owner)
            {
                report.NoWayThrough(span, path[(placeholder.Start + 1)..(start - 1)], $"{type}", WhyNoWayThrough(type));
                return;
            }
            if (i == Limits.PathSteps || (i > 0 && type is ReferenceType && ++references > Limits.PathReferences))
            {
                var most = $"a path has at most {Limits.PathSteps} steps, and {Limits.PathReferences} references";
                report.BadPlaceholder(SpanOf(placeholder), "this placeholder goes too far", most);
                return;
            }
            if (lookup.Find(owner, name, span, takesSystemFields: type is ReferenceType) is not { } field)
                return;
            type = field.Type;
        }

        if (!TypeRule.Primitives.Accepts(type))
            report.WrongField(
                SpanOf(placeholder),
                "preview",
                placeholder.Text,
                $"{type}",
                TypeRule.Primitives.Description + Instead(placeholder, type)
            );
    }

    private static string Instead(Placeholder placeholder, FieldType type) =>
        type.Holder?.Fields.FirstOrDefault(field => TypeRule.Primitives.Accepts(field.Type)) is { } inner
            ? $"; name one of its fields, as in {{{Wording.Excerpt(placeholder.Text)}.{inner.Name}}}"
            : "";

    private TextSpan SpanOf(Placeholder placeholder) => SpanOf(placeholder.Start, placeholder.End - placeholder.Start);

    /// <summary>With an escape in the string, a part's place in the file is not known.</summary>
    private TextSpan SpanOf(int start, int length) =>
        literal.Length == path.Length + 2 ? new TextSpan(literal.Start + 1 + start, literal.Start + 1 + start + length) : literal;
}
