using System.Text.Json.Nodes;
using Quoin.Compose.Streaming;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;
using Quoin.Schema.Values;
using static Quoin.Compose.Replies.ReplyText;

namespace Quoin.Compose.Replies;

/// <summary>What a reply came to: a valid value whose pipes have not run, or the errors to send back.</summary>
internal sealed record Reading(JsonObject? Value, IReadOnlyList<ValueError> Errors, bool IsCut = false)
{
    public static Reading Failed(string code, string message, bool isCut = false) => new(null, [new ValueError("", code, message)], isCut);
}

/// <summary>Finds the value among a reply's prose, fences and reasoning, reads it and validates it.</summary>
/// <param name="ignoredKeys">Keys that the reply may echo at its root, and that are not the model's to change.</param>
internal sealed class ReplyReader(Model model, LiveValue? live = null, IReadOnlyCollection<string>? ignoredKeys = null)
{
    private const int MostCandidates = 100;

    private static readonly string[] ReasoningTags = ["think", "thinking", "thought", "reasoning", "reflection", "scratchpad", "analysis"];

    private readonly Vocabulary vocabulary = new(model);
    private readonly List<Candidate> candidates = [];
    private bool isFenced;

    public async Task<Reading> ReadAsync(ReplyText text)
    {
        var parser = new LenientParser(text, vocabulary);
        // After a value that broke in the middle, the objects inside it must not pass for the whole.
        var (isInWreckage, isAtStart) = (false, true);
        while (await text.PeekAsync() is var c and not End)
        {
            if (c == '<' && await SkipReasoningAsync(text))
            {
                (isInWreckage, isAtStart) = (false, true);
            }
            else if (c == '`' && await text.IsAtAsync("```"))
            {
                text.Advance(3);
                (isFenced, isInWreckage) = (!isFenced, false);
            }
            else if (!isInWreckage && await StartsValueAsync(text, c, isAtStart))
            {
                isInWreckage = !await ReadCandidateAsync(parser);
                isAtStart = false;
            }
            else
            {
                isAtStart &= TextDecoder.IsBlank((char)c);
                text.Advance();
            }
        }
        return Choose();
    }

    private async ValueTask<bool> StartsValueAsync(ReplyText text, int c, bool isAtStart) =>
        c == '{'
        || (c == '"' && isAtStart && await text.PeekAsync(1) == '{')
        || (
            c == '['
            && (
                await text.PeekAsync((await text.PastBlanksAsync(1)).Offset) is '{' or '"'
                || ((isAtStart || isFenced) && model.Fields is [{ Type: ListType }])
            )
        );

    private async ValueTask<bool> SkipReasoningAsync(ReplyText text)
    {
        foreach (var tag in ReasoningTags)
        {
            // Some chat templates open the reasoning themselves, so only its end shows.
            if (await text.IsAtAsync($"</{tag}>"))
            {
                text.Advance(tag.Length + 3);
                candidates.Clear();
                isFenced = false;
                return true;
            }
            if (await text.IsAtAsync($"<{tag}>"))
            {
                var closing = $"</{tag}>";
                while (await text.PeekAsync() != End && !await text.IsAtAsync(closing))
                    text.Advance();
                text.Advance(await text.PeekAsync() == End ? 0 : closing.Length);
                return true;
            }
        }
        return false;
    }

    /// <summary>False when what looked like the answer broke off.</summary>
    private async ValueTask<bool> ReadCandidateAsync(LenientParser parser)
    {
        try
        {
            var raw = await parser.ParseAsync(
                live is null || candidates.Exists(earlier => earlier.Reading.Value is not null)
                    ? null
                    : Preview.OfRoot(live, model, vocabulary)
            );
            Add(Judge(raw));
            return true;
        }
        catch (UnreadableReplyException problem)
        {
            Add(
                new Candidate(
                    Reading.Failed(problem.IsCut ? "cut_short" : "unreadable", problem.Message, problem.IsCut),
                    parser.SawKnownKey,
                    isFenced
                )
            );
            return !parser.SawKnownKey;
        }
    }

    private void Add(Candidate candidate)
    {
        if (candidates.Count < MostCandidates || candidate.IsAnswer)
            candidates.Add(candidate);
    }

    private Candidate Judge(RawValue raw)
    {
        var shaper = new Shaper(vocabulary);
        if (shaper.Unwrap(raw, model) is not RawObject root)
            return new Candidate(
                Reading.Failed("wrong_type", $"Expected one JSON object of type {model.Name}."),
                raw is RawList { Items: [RawObject, ..] },
                isFenced
            );

        root.Properties.RemoveAll(property =>
            Vocabulary.FieldOf(model, property.Key) is null && ignoredKeys?.Contains(property.Key) == true
        );
        var validator = new ValueValidator(Timestamps.Now) { AwaitsPipes = true };
        var value = validator.Model(shaper.ShapeModel(root, model, ValuePath.Root), model, ValuePath.Root);
        List<ValueError> errors =
        [
            .. shaper.Errors,
            .. validator.Errors.Where(error => !shaper.Errors.Exists(own => own.Path == error.Path)),
        ];

        var isEcho =
            errors.Count > 0
            && root.Properties.TrueForAll(property => property.Value is RawText { IsEllipsis: true } || IsSchemaOfField(property.Value));
        var isAnswer = !isEcho && root.Properties.Exists(property => Vocabulary.FieldOf(model, property.Key) is not null);
        return new Candidate(new Reading(errors.Count == 0 ? value : null, errors), isAnswer, isFenced);
    }

    private static bool IsSchemaOfField(RawValue value) =>
        value is RawObject schema
        && (
            schema.Find("type") is RawList or RawText { Text: "string" or "number" or "integer" or "boolean" or "array" or "object" }
            || (schema.Find("anyOf") ?? schema.Find("$ref")) is not null
        );

    private Reading Choose()
    {
        var answers = candidates.FindAll(candidate => candidate.IsAnswer);
        if (answers.Count == 0)
        {
            // "{}" is only the answer when nothing else tried to be one.
            return (candidates.FindLast(candidate => candidate.Reading.Value is null) ?? candidates.LastOrDefault())?.Reading
                ?? Reading.Failed("no_value", $"The reply holds no JSON. Reply with one JSON object of type {model.Name}.");
        }
        if (answers[^1].Reading.IsCut)
            return answers[^1].Reading;

        // A fence marks the answer; prose around it may quote examples.
        if (answers.Exists(answer => answer.IsFenced))
            answers.RemoveAll(answer => !answer.IsFenced);
        var last = answers[^1].Reading;
        return
            last.Value is null
            || answers.TrueForAll(answer => answer.Reading.Value is null || JsonNode.DeepEquals(answer.Reading.Value, last.Value))
            ? last
            : Reading.Failed(
                "several_values",
                $"The reply holds several different values. Reply with exactly one JSON object of type {model.Name}."
            );
    }

    /// <param name="IsAnswer">It uses the model's keys, unlike braces in prose or an echo of the schema.</param>
    private sealed record Candidate(Reading Reading, bool IsAnswer, bool IsFenced);
}
