using System.Text.Json.Nodes;
using Microsoft.Extensions.AI;
using Quoin.Compose.Prompts;
using Quoin.Schema.Emit;
using Quoin.Schema.Models;

namespace Quoin.Compose.Providers;

/// <summary>One model of one service, and what that service needs besides the messages.</summary>
internal abstract class Llm(string name, IChatClient client) : IDisposable
{
    /// <summary>As in QUOIN_LLM, such as <c>openai/ID</c>.</summary>
    public string Name { get; } = name;

    public IChatClient Client { get; } = client;

    /// <summary>Whether the service shows the schema to the model. If not, the prompt has to.</summary>
    public virtual bool ShowsSchema => true;

    /// <summary>Whether its schema has no optional fields, only ones that may be null.</summary>
    public virtual bool DemandsEveryField => false;

    /// <summary>False where the user wants the types in the prompt whatever the service can take.</summary>
    public bool SendsSchema { get; set; } = true;

    /// <summary>Whether a stream that ends without a reason has been cut.</summary>
    public virtual bool ReportsEnding => true;

    public virtual bool IsPlaceholder => false;

    /// <summary>The schema in the service's own rules; null where it cannot take this one.</summary>
    /// <param name="common">What every service's style starts from.</param>
    public abstract JsonObject? WireSchema(Model model, JsonSchemaStyle common);

    /// <param name="schema">Null when the types are in the prompt instead.</param>
    public abstract ChatOptions Options(Model model, JsonObject? schema, IReadOnlyList<ReferenceChoices> references);

    /// <summary>Why the model stopped, in the service's own word, if this update says.</summary>
    public virtual string? EndingOf(ChatResponseUpdate update) => update.FinishReason?.Value;

    /// <summary>A piece of the model's refusal, where the service sends one apart from the text.</summary>
    public virtual string? RefusalIn(ChatResponseUpdate update) => update.Contents.OfType<ErrorContent>().FirstOrDefault()?.Message;

    public void Dispose() => Client.Dispose();
}
