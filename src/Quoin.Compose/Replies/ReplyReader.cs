using System.Buffers;
using Quoin.Compose.Parsing;
using Quoin.Compose.Streaming;
using Quoin.Schema.Models;

namespace Quoin.Compose.Replies;

/// <summary>
/// Finds the value among a reply's prose, fences and reasoning. Every character must be part of the value, its syntax, or prose
/// that plainly is not data.
/// </summary>
/// <param name="ignoredKeys">Keys that the reply may echo at its root, and that are not the model's to change.</param>
internal sealed class ReplyReader(Model model, LiveValue? live = null, IReadOnlyCollection<string>? ignoredKeys = null)
{
    private static readonly string[] ReasoningTags = ["think", "thinking", "thought", "reasoning", "reflection", "scratchpad", "analysis"];
    private static readonly SearchValues<char> Marks = SearchValues.Create("<`{}[\"");
    private static readonly SearchValues<char> TagStart = SearchValues.Create("<");

    private readonly Vocabulary vocabulary = new(model);
    private Candidates candidates = new();
    private bool isFenced;

    /// <summary>After a value that broke in the middle, the objects inside it must not pass for the whole.</summary>
    private bool isInWreckage;

    /// <summary>The fault of the first broken value. A fence or a tag that seemed to end its wreckage may have been text inside it.</summary>
    private ReplyResult? wreck;
    private int openBraces;

    /// <summary>Where the reply proper begins, after any reasoning.</summary>
    private int start;

    private enum Sight
    {
        Prose,
        Fence,
        Value,
        StrayJson,
    }

    public async Task<ReplyResult> ReadAsync(ReplyText text)
    {
        var reader = new CandidateReader(text, model, vocabulary, ignoredKeys ?? []);
        var lookahead = new Lookahead(text, vocabulary);
        var at = start = await text.LookAsync(0, text.PastBlanks);
        while ((at = await text.FindAsync(at, Marks)) < text.Received.Length)
        {
            if (text[at] == '<')
            {
                at = await PastReasoningAsync(text, at);
                continue;
            }

            switch (await text.LookAsync(at, mark => SightAt(text, lookahead, mark)))
            {
                case Sight.Fence:
                    (isFenced, isInWreckage, openBraces) = (!isFenced, false, 0);
                    at += 3;
                    break;
                case Sight.Value:
                    at = await ReadCandidateAsync(reader, at);
                    break;
                case Sight.StrayJson:
                    // After a broken value, nobody knows which fences were text inside it.
                    var mayBeFenced = isFenced || wreck is not null;
                    var stray = ReplyResult.Failed(await text.LookAsync(at, new SyntaxFaults(text).AfterValue));
                    candidates.Add(new Candidate(stray, CandidateKind.Answer, IsFenced: mayBeFenced));
                    isInWreckage = true;
                    break;
                case Sight.Prose:
                    openBraces = text[at++] == '}' ? Math.Max(0, openBraces - 1) : openBraces;
                    break;
            }
        }
        return candidates.Agree(model.Name);
    }

    private Sight SightAt(ReplyText text, Lookahead lookahead, int at)
    {
        if (text.Has(at, "```"))
            return Sight.Fence;
        if (isInWreckage)
            return Sight.Prose;
        var isMember = text[at] == '"' && lookahead.IsMemberAt(at, mustBeKnown: true);
        var isStray = isMember || (text[at] == '}' && openBraces == 0);
        var followsData = wreck is not null || candidates.HasData;
        if ((isStray && followsData) || (isMember && text.Received[..at].TrimEnd() is [.., ',' or '"' or ']' or '}']))
            return Sight.StrayJson;

        var startsValue = text[at] switch
        {
            '{' => true,
            '"' => isMember || (at == start && text[at + 1] == '{'),
            '[' => text[text.PastBlanks(at + 1)] is '{' or '"' || ((at == start || isFenced) && model.Fields is [{ Type: ListType }]),
            _ => false,
        };
        return startsValue ? Sight.Value : Sight.Prose;
    }

    private async Task<int> ReadCandidateAsync(CandidateReader reader, int at)
    {
        var (candidate, end) = await reader.ReadAsync(at, candidates.HasValue ? null : live);
        if (wreck is not null && candidate is { Result.Value: not null, IsExact: false })
            candidate = candidate with { Result = wreck };
        candidates.Add(candidate with { IsFenced = isFenced });

        isInWreckage = end is null && candidate.Kind == CandidateKind.Answer;
        wreck ??= isInWreckage ? candidate.Result : null;
        openBraces += end is null ? 1 : 0;
        return end ?? at + 1;
    }

    private async Task<int> PastReasoningAsync(ReplyText text, int at)
    {
        var tag = await text.LookAsync(at, mark =>
            Array.Find(ReasoningTags, name => text.Has(mark, $"<{name}>") || text.Has(mark, $"</{name}>"))
        );
        if (tag is null)
            return at + 1;

        var closing = $"</{tag}>";
        if (text[at + 1] == '/')
        {
            // Some chat templates open the reasoning themselves, so only its end shows. It may also stand in a broken value's text.
            var broken = isInWreckage ? candidates.Last : null;
            candidates = new();
            if (broken is not null)
                candidates.Add(broken with { Kind = CandidateKind.NoData });
            isFenced = false;
        }
        else if (isInWreckage)
        {
            return at + 1;
        }

        while (at < text.Received.Length && !await text.LookAsync(at, mark => text.Has(mark, closing)))
            at = await text.FindAsync(at + 1, TagStart);
        (isInWreckage, openBraces) = (false, 0);
        return start = await text.LookAsync(Math.Min(at + closing.Length, text.Received.Length), text.PastBlanks);
    }
}
