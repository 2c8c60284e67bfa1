using Quoin.Schema.Models;
using Quoin.Schema.Primitives;

namespace Quoin.Schema.Emit;

internal static class JsonSchemaEmitter
{
    private const string Draft07 = "http://json-schema.org/draft-07/schema#";

    /// <summary>The @entry models. Someone who asks for JSON Schemas of a project that has none means its collections.</summary>
    public static IEnumerable<Model> ModelsOf(CompiledSchema schema, bool wasAskedFor) =>
        wasAskedFor && !schema.EntryModels.Any() ? schema.Collections : schema.EntryModels;

    public static GeneratedFile Emit(Model model)
    {
        var schema = JsonSchemaBuilder.Build(model, new JsonSchemaStyle())
            ?? throw new QuoinException(
                Failure.TooLarge,
                "schema_too_large",
                $"The JSON Schema of {model.Name} would have more than {Limits.InlinedSchemaNodes:N0} parts or {Limits.ValueNesting} levels once its "
                    + "models are inlined. Nest fewer models in each other, or generate only --target typescript."
            );
        schema["$schema"] = Draft07;

        // JSON has no comments. People put $schema first, so its place at the end marks the file as generated.
        return new GeneratedFile($"{model.Name}.schema.json", JsonText.Write(schema, indented: true) + "\n")
        {
            Signature = $"\"{Draft07}\"\n}}",
        };
    }
}
