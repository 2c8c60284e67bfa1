using Quoin.Schema.Text;

namespace Quoin.Schema.Models;

/// <summary>A project's whole schema, in the order of declaration. Everything else in Quoin is derived from it.</summary>
internal sealed class CompiledSchema(
    IReadOnlyList<Model> models,
    IReadOnlyList<Union> unions,
    IReadOnlyList<Function> functions,
    IReadOnlyList<AttributeDeclaration> attributes
)
{
    public static readonly CompiledSchema Empty = new([], [], [], []);

    private readonly Dictionary<string, Model> modelsByName = models.ToDictionary(model => model.Name);

    public IReadOnlyList<Model> Models { get; } = models;

    public IReadOnlyList<Union> Unions { get; } = unions;

    public IReadOnlyList<Function> Functions { get; } = functions;

    public IReadOnlyList<AttributeDeclaration> Attributes { get; } = attributes;

    public IEnumerable<Model> Collections => Models.Where(model => model.IsStored);

    public IEnumerable<Model> EntryModels => Models.Where(model => model.Kind == ModelKind.Entry);

    public Model? Find(string name) => modelsByName.GetValueOrDefault(name);

    public Model Require(string name) =>
        Find(name)
        ?? throw new QuoinException(
            Failure.NotFound,
            "unknown_model",
            $"There is no model {Wording.Quote(name)}. "
                + (
                    Models.Count == 0
                        ? "No schema has been applied yet: run \"quoin sync\"."
                        : Spelling.Suggest(name, Models.Select(model => model.Name))
                )
        );
}
