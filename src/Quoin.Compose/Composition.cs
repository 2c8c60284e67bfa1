using System.Text.Json.Nodes;
using Microsoft.Extensions.AI;
using Quoin.Compose.Parsing;
using Quoin.Compose.Pipes;
using Quoin.Compose.Prompts;
using Quoin.Compose.Providers;
using Quoin.Compose.Replies;
using Quoin.Compose.Streaming;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;
using Quoin.Schema.Values;

namespace Quoin.Compose;

/// <summary>One value, from the prompt to its last pipe. What it has paid for so far can be read from it even after it fails.</summary>
internal sealed class Composition
{
    private readonly ComposeRequest request;
    private readonly Llm llm;
    private readonly FunctionSet functions;
    private readonly LiveValue live;

    /// <inheritdoc cref="WrittenPart"/>
    private readonly Model written;

    public Composition(ComposeRequest request, Llm llm, FunctionSet functions, Action<ComposeEvent> emit)
    {
        (this.request, this.llm, this.functions) = (request, llm, functions);
        written = WrittenPart.Of(request);
        live = new LiveValue(emit)
        {
            Kept = request.Current is { } current ? Pick(current, request.Model.Fields.Except(written.Fields)) : null,
        };
    }

    public PipeResults PipeResults { get; init; } = new();

    /// <summary>The valid reply. Given at the start, the LLM is not asked again.</summary>
    public JsonObject? Text { get; set; }

    /// <summary>The value with the pipe outputs that have succeeded.</summary>
    public JsonObject? Value { get; private set; }

    public Usage Usage { get; set; }

    /// <summary>Refuses what is bound to fail, before the LLM is called.</summary>
    public void CheckPossible()
    {
        if (string.IsNullOrWhiteSpace(request.Prompt) || TextRules.Flaw(request.Prompt) is not null)
            throw QuoinException.InvalidValues("The request", [new ValueError("prompt", "required", "Say what should be written.")]);

        functions.Require(PipeRunner.FunctionsOf(written));
        if (
            written.Fields.FirstOrDefault(field =>
                field.IsMandatory && !CanBeChosen(field) && (field.Type is not ListType || field.Constraints.MinItems > 0)
            ) is
            { } stuck
        )
        {
            throw new QuoinException(
                Failure.Invalid,
                "nothing_to_refer_to",
                $"{written.Name}.{stuck.Name} must refer to an entry of {Wording.List(stuck.Type.Leaves().Select(leaf => leaf.ToString()))}, and there is none to choose. Create and publish one first."
            );
        }
    }

    public async Task<JsonObject> RunAsync(CancellationToken cancellation)
    {
        CheckPossible();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var pipes = new PipeRunner(functions, PipeResults, live, stop.Token);
        live.FieldCompleted = pipes.StartEarly;
        if (request.Current is { } current)
            PipeResults.Learn(current, request.Model);

        try
        {
            Value = Whole(Text ??= await WriteAsync(pipes, cancellation));
            var failures = await pipes.FinishAsync(Value, written);
            cancellation.ThrowIfCancellationRequested();
            if (failures is [var first, ..])
                throw first;

            // Only now do unset fields take the form in which they are read, and outputs their place in the order.
            var validator = new ValueValidator(Timestamps.Now) { SkipsPipes = true, ForgivesNestedZeros = true };
            var finished = validator.Model(Pick(Value, written.Fields), written, ValuePath.Root);
            if (validator.Budget?.Overrun is not null || validator.Errors.Any(error => error.Code == Check.Code))
                throw QuoinException.InvalidValues($"This {written.Name}", validator.Errors);
            live.Become(Value = Whole(finished ?? []));
            return Value.DeepClone().AsObject();
        }
        finally
        {
            // Pipes that an abandoned attempt started are of no use now, and must not be heard from after the last event.
            live.Close();
            await stop.CancelAsync();
        }
    }

    private async Task<JsonObject> WriteAsync(PipeRunner pipes, CancellationToken cancellation)
    {
        void Restart(string reason)
        {
            pipes.ForgetAttempt();
            live.Restart(reason);
        }

        var exchange = new Exchange(
            llm,
            written,
            request.References,
            field => field.IsMandatory || CanBeChosen(field),
            Restart,
            usage => Usage += usage
        );
        var ignoredKeys = request.Model.Fields.Select(field => field.Name).Concat(SystemFields.All).ToHashSet();
        List<ChatMessage> conversation =
        [
            new(
                ChatRole.User,
                request.Current is null
                    ? request.Prompt
                    : PromptText.Revise(request.Prompt, WithoutOutputs(request.Current), request.Fields)
            ),
        ];
        for (var repairs = 0; ; repairs++)
        {
            var (reading, reply) = await exchange.AskAsync(
                conversation,
                text => new ReplyReader(written, live, ignoredKeys).ReadAsync(text),
                cancellation
            );
            var errors = reading.Value is null ? reading.Errors : await CheckAsync(reading.Value);
            if (reading.Value is not null && errors.Count == 0)
                return reading.Value;
            if (repairs == Limits.Repairs)
            {
                var message =
                    $"The reply of {llm.Name} was still not a valid {written.Name} after {Limits.Repairs} repairs. {ValueError.Summarize(errors)}";
                throw new QuoinException(Failure.Provider, "invalid_reply", message) { Errors = errors, ConcernsOneValue = true };
            }

            Restart(ValueError.Summarize(errors));
            conversation.AddRange([
                new(ChatRole.Assistant, string.IsNullOrWhiteSpace(reply) ? "{}" : reply),
                new(ChatRole.User, PromptText.Repair(errors)),
            ]);
        }
    }

    private async Task<IReadOnlyList<ValueError>> CheckAsync(JsonObject value)
    {
        List<ValueError> errors =
        [
            .. from part in ValueWalker.Parts(value, written)
            where part.Type is ReferenceType && !ChoicesFor(part.Declared).Contains(part.Value.AsText())
            select new ValueError(
                part.Path.ToString(),
                "unknown_reference",
                $"{JsonText.Describe(part.Value)} is not one of the listed ids of {part.Declared}."
            ),
        ];
        if (written != request.Model)
            errors.AddRange(BrokenChecks(value));
        return errors.Count > 0 || request.Check is null ? errors : await request.Check(Whole(value), written);
    }

    /// <summary>The reader saw only the written fields, and a check may hold them against those that are kept.</summary>
    private IReadOnlyList<ValueError> BrokenChecks(JsonObject text)
    {
        var validator = new ValueValidator(Timestamps.Now) { AwaitsPipes = true };
        var whole = Whole(text);

        // The reply leaves out what is unset, while a kept field shows it as a zero.
        foreach (var kept in new CheckedValue(request.Model, whole).ForbiddenZeros().Except(written.Fields))
            whole.Remove(kept.Name);
        validator.Checks(new CheckedValue(request.Model, whole) { Given = whole }, ValuePath.Root, check =>
            !written.Checks.Contains(check) && check.FieldsIn(request.Model).Intersect(written.Fields).Any()
        );
        return validator.Errors;
    }

    private IEnumerable<string?> ChoicesFor(FieldType type) =>
        request
            .References.Where(references => type.Alternatives.Contains(new ReferenceType(references.Target)))
            .SelectMany(references => references.Choices)
            .Select(choice => choice.Id);

    private bool CanBeChosen(Field field) => field.Type.Leaves().Any(leaf => leaf is not ReferenceType || ChoicesFor(leaf).Any());

    /// <summary>The written fields and the kept ones, in the model's order.</summary>
    private JsonObject Whole(JsonObject text)
    {
        var whole = request.Model.CarriesTypeTag ? new JsonObject { [SystemFields.TypeTag] = request.Model.Name } : [];
        foreach (var field in request.Model.Fields)
        {
            if ((written.Find(field.Name) is null ? live.Kept : text)?.TryGetPropertyValue(field.Name, out var value) == true)
                whole[field.Name] = value?.DeepClone();
            else if (field.IsSetByStore)
                field.Show(whole, null);
        }
        return whole;
    }

    /// <summary>The entry in the form that the LLM is asked to write.</summary>
    private JsonObject WithoutOutputs(JsonObject current)
    {
        var shown = Pick(current, request.Model.Fields);
        foreach (var part in ValueWalker.Parts(shown, request.Model))
        {
            if (part is not { Value: JsonObject owner, Type: NestedType { Model: var model } })
                continue;
            foreach (var field in model.Fields)
            {
                if (field.Pipe is not null || ValueValidator.IsForbiddenZero(owner[field.Name], field))
                    owner.Remove(field.Name);
            }
            if (owner.Remove(SystemFields.TypeTag) && part.Declared is UnionType)
                owner.Insert(0, Vocabulary.WireTag, model.Name);
        }
        return shown;
    }

    private static JsonObject Pick(JsonObject value, IEnumerable<Field> fields) =>
        new(
            fields
                .Where(field => value.ContainsKey(field.Name))
                .Select(field => KeyValuePair.Create(field.Name, value[field.Name]?.DeepClone()))
        );
}
