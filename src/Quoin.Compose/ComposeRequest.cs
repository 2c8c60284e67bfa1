using System.Text.Json.Nodes;
using Quoin.Compose.Prompts;
using Quoin.Schema;
using Quoin.Schema.Models;

namespace Quoin.Compose;

internal sealed record ComposeRequest(Model Model, string Prompt)
{
    /// <summary>The value to revise, as reads show it.</summary>
    public JsonObject? Current { get; init; }

    /// <summary>The only fields that may change; null for all.</summary>
    public IReadOnlyList<string>? Fields { get; init; }

    public IReadOnlyList<ReferenceChoices> References { get; init; } = [];

    /// <summary>What only the store can check, such as <c>unique</c>. Its errors go back to the LLM like any other.</summary>
    /// <remarks>It gets the whole value, and the part of the model that was written.</remarks>
    public Func<JsonObject, Model, Task<IReadOnlyList<ValueError>>>? Check { get; init; }
}
