using System.Diagnostics;
using System.Text.RegularExpressions;
using Markdig;
using Markdig.Helpers;
using Markdig.Parsers;
using Markdig.Parsers.Inlines;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;
using Quoin.Schema;

namespace Quoin.Content.Queries;

/// <summary>An address in a Markdown text.</summary>
/// <param name="IsEmbedded">It is a picture's, or an embedded entry's.</param>
internal readonly record struct MarkdownAddress(int Start, string Text, bool IsEmbedded);

/// <summary>Finds where the links and pictures of a text lead, and passes over code.</summary>
internal static partial class MarkdownAddresses
{
    private static readonly MarkdownPipeline Pipeline = BuildPipeline();

    /// <summary>In their order. A text that is too long, too deep or too slow to parse has none, so that one entry cannot spoil a list.</summary>
    public static List<MarkdownAddress> In(string text)
    {
        if (text.Length > Limits.LinkedCharacters || Parse(text) is not { } document)
            return [];

        var embedded = document.Descendants<LinkInline>().Where(link => link.IsImage).Select(link => link.Reference).ToHashSet();
        var found = document
            .Descendants()
            .SelectMany(node =>
                node switch
                {
                    LinkInline { Reference: null } link => At(text, link.UrlSpan, link.Url, link.IsImage),
                    LinkReferenceDefinition definition => At(text, definition.UrlSpan, definition.Url, embedded.Contains(definition)),
                    HtmlInline or HtmlBlock => InHtml(text, node.Span),
                    _ => [],
                }
            );
        return [.. found.DistinctBy(address => address.Start).OrderBy(address => address.Start)];
    }

    private static MarkdownPipeline BuildPipeline()
    {
        var builder = new MarkdownPipelineBuilder().UsePreciseSourceLocation().UseFootnotes();
        builder.InlineParsers.TryRemove<EmphasisInlineParser>();
        builder.InlineParsers.Insert(0, new Deadline());
        return builder.Build();
    }

    private static MarkdownDocument? Parse(string text)
    {
        try
        {
            return Markdown.Parse(
                text,
                Pipeline,
                new MarkdownParserContext { Properties = { [typeof(Deadline)] = Stopwatch.GetTimestamp() } }
            );
        }
        catch (Exception error) when (error is ArgumentException or TimeoutException)
        {
            return null;
        }
    }

    /// <summary>A span may include the brackets around its address. One that is spelled with escapes is left alone.</summary>
    private static IEnumerable<MarkdownAddress> At(string text, SourceSpan span, string? url, bool isEmbedded) =>
        url is { Length: > 0 }
        && IsInside(text, span)
        && text.IndexOf(url, span.Start, span.Length, StringComparison.Ordinal) is >= 0 and var start
            ? [new MarkdownAddress(start, url, isEmbedded)]
            : [];

    private static IEnumerable<MarkdownAddress> InHtml(string text, SourceSpan span) =>
        !IsInside(text, span)
            ? []
            : Attribute()
                .Matches(text.Substring(span.Start, span.Length))
                .Select(match => new MarkdownAddress(
                    span.Start + match.Groups["url"].Index,
                    match.Groups["url"].Value,
                    !match.Groups["link"].Success
                ));

    private static bool IsInside(string text, SourceSpan span) => span.Start >= 0 && span.Length > 0 && span.End < text.Length;

    [GeneratedRegex("""\s(?:(?<link>href)|src|poster)=["']?(?<url>[^\s"'<>]+)""", RegexOptions.IgnoreCase)]
    private static partial Regex Attribute();

    /// <summary>Markdig cannot be cancelled, and each of these marks can make it read to the end of the paragraph.</summary>
    private sealed class Deadline : InlineParser
    {
        public Deadline() => OpeningCharacters = ['[', ']', '<', '`'];

        public override bool Match(InlineProcessor processor, ref StringSlice slice) =>
            processor.Context?.Properties[typeof(Deadline)] is long started && Stopwatch.GetElapsedTime(started) > Limits.LinkParseTime
                ? throw new TimeoutException()
                : false;
    }
}
