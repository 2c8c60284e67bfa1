using System.Text.Json.Nodes;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Values;

namespace Quoin.Compose.Pipes;

/// <summary>One pipe in one object of a value.</summary>
internal readonly record struct PipeSite(JsonObject Owner, Model Model, Field Field)
{
    public Pipe Pipe => Field.Pipe ?? throw new InvalidOperationException($"{Field.Name} is not a pipe's output.");

    /// <summary>Null while the source is unset.</summary>
    public JsonNode? Input => Model.Find(Pipe.Source) is { } source ? Set(source) : null;

    public JsonNode? Output => Set(Field);

    /// <summary>Every pipe in a valid value.</summary>
    public static List<PipeSite> In(JsonObject value, Model model) =>
        [
            .. from part in ValueWalker.Parts(value, model)
            where part.Type is NestedType
            let owner = ((NestedType)part.Type).Model
            from output in owner.Fields
            where output.Pipe is not null
            select new PipeSite(part.Value.AsObject(), owner, output),
        ];

    /// <summary>A value that was read shows an unset field as "" or [], and so does a form.</summary>
    private JsonNode? Set(Field field) =>
        Owner[field.Name] is { } value
        && !(
            (value is JsonArray { Count: 0 } || value.AsText() is "")
            && (field.Pipe is not null || field is { IsRequired: false, UnsetReads: UnsetReading.Zero })
        )
            ? value
            : null;
}
