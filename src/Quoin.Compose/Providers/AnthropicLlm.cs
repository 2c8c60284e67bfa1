using System.Text.Json.Nodes;
using Anthropic;
using Anthropic.Models.Messages;
using Microsoft.Extensions.AI;
using Quoin.Compose.Prompts;
using Quoin.Schema.Emit;
using Quoin.Schema.Primitives;
using Model = Quoin.Schema.Models.Model;

namespace Quoin.Compose.Providers;

internal sealed class AnthropicLlm(Endpoint endpoint, IChatClient client) : Llm(endpoint.Name, client)
{
    private const int MostOptionalProperties = 24;
    private const int MostUnions = 16;

    /// <summary>The API needs a limit, and the adapter's 1,024 would cut most documents short.</summary>
    private const int DefaultMaxTokens = 32_000;

    public static Llm Create(Endpoint endpoint) =>
        new AnthropicLlm(
            endpoint,
            new AnthropicClient
            {
                ApiKey = endpoint.Key,
                BaseUrl = endpoint.Url.AbsoluteUri.TrimEnd('/'),
                HttpClient = endpoint.CreateHttpClient(),
                MaxRetries = 0,
                Timeout = TimeSpan.FromDays(1),
            }.AsIChatClient(endpoint.Model)
        );

    public override JsonObject? WireSchema(Model model, JsonSchemaStyle common)
    {
        var schema = WireSchemas.HoldsFreeJson(model)
            ? null
            : JsonSchemaBuilder.Build(
                model,
                common with
                {
                    Enforces = (keyword, value) => keyword is "description" or "format" || (keyword == "minItems" && value.AsNumber() <= 1),
                }
            );
        return
            schema is not null
            && !WireSchemas.IsRecursive(schema)
            && WireSchemas.Count(schema, part => (part["properties"] as JsonObject)?.Count - (part["required"] as JsonArray)?.Count)
                <= MostOptionalProperties
            && WireSchemas.Count(schema, part => part.ContainsKey("anyOf") ? 1 : 0) <= MostUnions
            ? schema
            : null;
    }

    // The adapter rewrites a schema that it is given, so the request is made here.
    public override ChatOptions Options(Model model, JsonObject? schema, IReadOnlyList<ReferenceChoices> references) =>
        new()
        {
            RawRepresentationFactory = _ =>
            {
                var request = new MessageCreateParams
                {
                    Model = endpoint.Model,
                    MaxTokens = endpoint.MaxTokens ?? DefaultMaxTokens,
                    Messages = [],
                };
                return schema is null
                    ? request
                    : request with
                    {
                        OutputConfig = new OutputConfig
                        {
                            Format = new JsonOutputFormat
                            {
                                Schema = JsonText
                                    .SchemaElement(schema)
                                    .EnumerateObject()
                                    .ToDictionary(property => property.Name, property => property.Value),
                            },
                        },
                    };
            },
        };

    public override string? EndingOf(ChatResponseUpdate update) =>
        (update.RawRepresentation as RawMessageStreamEvent)?.Value is RawMessageDeltaEvent { Delta.StopReason: { } reason }
            ? reason.Raw()
            : null;
}
