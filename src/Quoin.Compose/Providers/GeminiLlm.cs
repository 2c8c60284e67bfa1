using System.Text.Json.Nodes;
using Google.GenAI.Types;
using Microsoft.Extensions.AI;
using Quoin.Compose.Prompts;
using Quoin.Schema.Emit;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Model = Quoin.Schema.Models.Model;

namespace Quoin.Compose.Providers;

internal sealed class GeminiLlm(Endpoint endpoint, IChatClient client) : Llm(endpoint.Name, client)
{
    public static Llm Create(Endpoint endpoint) =>
        new GeminiLlm(
            endpoint,
            new Google.GenAI.Client(
                vertexAI: false,
                apiKey: endpoint.Key,
                httpOptions: new HttpOptions
                {
                    BaseUrl = endpoint.Url.AbsoluteUri.TrimEnd('/'),
                    RetryOptions = new HttpRetryOptions { Attempts = 1 },
                },
                clientOptions: new ClientOptions { HttpClientFactory = endpoint.CreateHttpClient }
            ).AsIChatClient(endpoint.Model)
        );

    public override JsonObject? WireSchema(Model model, JsonSchemaStyle common) =>
        WireSchemas.HoldsFreeJson(model) || RecursesThroughRequired(model)
            ? null
            : JsonSchemaBuilder.Build(
                model,
                common with
                {
                    Enforces = (keyword, _) => keyword is not ("default" or "minLength" or "maxLength" or "pattern"),
                }
            );

    public override ChatOptions Options(Model model, JsonObject? schema, IReadOnlyList<ReferenceChoices> references) =>
        new()
        {
            MaxOutputTokens = endpoint.MaxTokens,
            RawRepresentationFactory = _ => new GenerateContentConfig
            {
                ResponseMimeType = "application/json",
                ResponseJsonSchema = schema is null ? null : JsonText.SchemaElement(schema),
            },
        };

    /// <summary>The adapter turns reasons that it does not know into a normal stop.</summary>
    public override string? EndingOf(ChatResponseUpdate update) =>
        update.RawRepresentation is GenerateContentResponse response
            ? response.Candidates?.FirstOrDefault()?.FinishReason?.ToString() ?? response.PromptFeedback?.BlockReason?.ToString()
            : null;

    /// <summary>Gemini allows a cycle only where an optional field breaks it.</summary>
    private static bool RecursesThroughRequired(Model root) =>
        new NestedType(root)
            .Reachable()
            .Any(start =>
            {
                var seen = new HashSet<FieldType>();
                var pending = new Stack<FieldType>(Required(start));
                while (pending.TryPop(out var type))
                {
                    if (seen.Add(type))
                        Required(type).ToList().ForEach(pending.Push);
                }
                return seen.Contains(start);
            });

    private static IEnumerable<FieldType> Required(FieldType type) =>
        type switch
        {
            NestedType nested => nested.Model.Fields.Where(field => field.IsMandatory).Select(field => field.Type),
            ListType list => [list.Item],
            UnionType => type.Alternatives,
            _ => [],
        };
}
