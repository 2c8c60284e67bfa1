using System.Text.Json.Nodes;
using Quoin.Content.Entries;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Application.Writing;

internal enum BatchAction
{
    Create,
    Update,
    Delete,
    Publish,
    Unpublish,
}

/// <summary>One write of a batch, as it was sent: its id and its data may still name an earlier create.</summary>
internal sealed record BatchOperation(JsonFields Source, BatchAction Action, string Model, WriteOptions Options)
{
    private static readonly Dictionary<string, BatchAction> Actions = Enum.GetValues<BatchAction>()
        .ToDictionary(action => action.ToString().ToLowerInvariant());

    public static List<BatchOperation> ListIn(JsonNode? body)
    {
        var request = new JsonFields(body, "The batch", ["operations"]);
        if (request["operations"] is JsonArray { Count: > Limits.BatchOperations })
            throw new QuoinException(
                Failure.TooLarge,
                "too_large",
                $"A batch has at most {Limits.BatchOperations:N0} operations. For more, use import."
            );

        var operations = request.List("operations", "op", "model", "id", "data", "ref", "draft", "ifMatch", "merge", "incomplete");
        return operations?.ConvertAll(Parse) ?? throw request.Bad("operations", "required", "Is required.");
    }

    private static BatchOperation Parse(JsonFields source)
    {
        var name = source.RequiredText("op");
        if (!Actions.TryGetValue(name, out var action))
            throw source.Bad("op", "wrong_type", Spelling.Suggest(name, Actions.Keys));

        var model = source.RequiredText("model");
        var isIncomplete = source.Flag("incomplete") == true;
        if (isIncomplete && action is not (BatchAction.Create or BatchAction.Update))
            throw source.Bad("incomplete", "unknown_field", "Only a create or an update can be incomplete.");

        var options = new WriteOptions(
            source.Flag("draft") == true || isIncomplete,
            source.Count("ifMatch") is { } revision ? [revision] : null,
            source.Flag("merge") == true
        )
        {
            IsIncomplete = isIncomplete,
        };
        return new BatchOperation(source, action, model, options);
    }
}
