using System.Text.Json.Nodes;
using Quoin.Compose.Parsing;
using Quoin.Compose.Streaming;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Values;

namespace Quoin.Compose.Replies;

/// <summary>Reads the value that starts at some place in a reply, shapes it and validates it.</summary>
internal sealed class CandidateReader(ReplyText text, Model model, Vocabulary vocabulary, IReadOnlyCollection<string> ignoredKeys)
{
    private readonly Slot slot = new([new NestedType(model)]);
    private readonly Lookahead lookahead = new(text, vocabulary);

    /// <returns>The end is null where the value has no one reading.</returns>
    public async Task<(Candidate Candidate, int? End)> ReadAsync(int start, LiveValue? live)
    {
        var search = new Search(text, lookahead);
        var follower = live is null ? null : new Follower(text, Preview.OfRoot(live, model, vocabulary));
        text.BeforeWaiting = follower is null ? null : () => follower.Show(search.Leader);
        await search.RunAsync(start, slot);
        text.BeforeWaiting = null;

        var chosen = new Choice<Candidate>(text, search, Judge, AreAlike).Make();
        if (chosen is var (reading, candidate) && IsTrusted(reading, candidate))
        {
            follower?.Show(reading);
            return (candidate with { IsExact = reading.Repairs is { Cost: 0, Misfits: 0 } }, reading.Position);
        }

        var isData = await text.LookAsync(start, StartsLikeData);
        var fault = await text.LookAsync(search, new SyntaxFaults(text).Of);
        return (new Candidate(ReplyResult.Failed(fault), isData ? CandidateKind.Answer : CandidateKind.NoData), null);
    }

    /// <summary>A guess must have led to something that fits, or its errors and its emptiness could be the guess's own.</summary>
    private static bool IsTrusted(Reading reading, Candidate candidate) =>
        reading.Repairs.IsPlain
        || (candidate.Kind != CandidateKind.NoData && (candidate.Result.Value is not null || reading.Repairs.Misfits == 0));

    private static bool AreAlike(Candidate first, Candidate second) => JsonNode.DeepEquals(first.Result.Value, second.Result.Value);

    private static bool IsSchemaOfField(RawValue value) =>
        value is RawObject schema
        && (
            schema.Find("type") is RawList or RawText { Text: "string" or "number" or "integer" or "boolean" or "array" or "object" }
            || (schema.Find("anyOf") ?? schema.Find("$ref")) is not null
        );

    /// <summary>Unlike braces in prose, it begins with a string, a comment or a key.</summary>
    private bool StartsLikeData(int at)
    {
        for (var depth = 0; depth < Shaper.MostWrappers && text[at] is '{' or '['; depth++)
            at = text.PastBlanks(at + 1);
        return Quote.IsStart(text[at]) || lookahead.IsCommentAt(at) || lookahead.KeyAt(at) is not null || IsKeyWithLostQuote(at);
    }

    private bool IsKeyWithLostQuote(int at)
    {
        while (Lookahead.IsKeyPart(text[at]))
            at++;
        return text[at] is '"' or ',' or '=';
    }

    private Candidate Judge(RawValue raw)
    {
        var shaper = new Shaper(vocabulary);
        if (shaper.Unwrap(raw, model) is not RawObject root)
        {
            var kind = raw is RawList { Items: [RawObject, ..] } ? CandidateKind.Answer : CandidateKind.NoData;
            return new Candidate(ReplyResult.Failed("wrong_type", $"Expected one JSON object of type {model.Name}."), kind);
        }

        root.Properties.RemoveAll(property => Vocabulary.FieldOf(model, property.Key) is null && ignoredKeys.Contains(property.Key));
        var validator = new ValueValidator(Timestamps.Now) { AwaitsPipes = true };
        var value = validator.Model(shaper.ShapeModel(root, model, ValuePath.Root), model, ValuePath.Root);
        List<ValueError> errors =
        [
            .. shaper.Errors,
            .. validator.Errors.Where(error => !shaper.Errors.Exists(own => own.Path == error.Path)),
        ];
        return new Candidate(new ReplyResult(errors.Count == 0 ? value : null, errors), KindOf(root, isValid: errors.Count == 0));
    }

    private CandidateKind KindOf(RawObject root, bool isValid)
    {
        var isEcho =
            !isValid
            && root.Properties.TrueForAll(property => property.Value is RawText { IsEllipsis: true } || IsSchemaOfField(property.Value));
        if (isEcho || root.Properties.Count == 0)
            return CandidateKind.NoData;
        return root.Properties.Exists(property => Vocabulary.FieldOf(model, property.Key) is not null)
            ? CandidateKind.Answer
            : CandidateKind.OtherData;
    }
}
