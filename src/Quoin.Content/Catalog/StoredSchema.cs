using Quoin.Schema;
using Quoin.Schema.Models;

namespace Quoin.Content.Catalog;

/// <summary>A schema as one sync left it in the database.</summary>
internal sealed class StoredSchema
{
    public static readonly StoredSchema Empty = new(0, default, CompiledSchema.Empty, new SchemaIds(1, []));

    private readonly Dictionary<string, Collection> byName;
    private readonly Dictionary<long, Collection> byTable;

    public StoredSchema(long version, DateTime appliedAt, CompiledSchema schema, SchemaIds ids)
    {
        (Version, AppliedAt, Schema, Ids) = (version, appliedAt, schema, ids);
        Collections = [.. schema.Collections.Select(model => new Collection(model, ids.Models[model.Name]))];
        byName = Collections.ToDictionary(collection => collection.Name);
        byTable = Collections.ToDictionary(collection => collection.TableId);
    }

    /// <summary>Grows with every sync, undo and purge; 0 before the first.</summary>
    public long Version { get; }

    /// <summary>Also the "now" of the defaults that this sync filled in.</summary>
    public DateTime AppliedAt { get; }

    public SchemaStamp Stamp => new(Version, AppliedAt);

    public CompiledSchema Schema { get; }

    public SchemaIds Ids { get; }

    public IReadOnlyList<Collection> Collections { get; }

    public Collection? Find(long tableId) => byTable.GetValueOrDefault(tableId);

    public Collection? Find(string name) => byName.GetValueOrDefault(name);

    public Collection Require(string name)
    {
        if (byName.TryGetValue(name, out var collection))
            return collection;

        var model = Schema.Require(name);
        throw model is { Kind: ModelKind.Entry, ClashingField: { } field }
            ? new QuoinException(
                Failure.Invalid,
                "not_storable",
                $"{name} cannot be stored, because every entry has its own \"{field.Name}\". Rename that field and run \"quoin sync\"."
            )
            : new QuoinException(Failure.NotFound, "not_a_collection", $"{name} is a nested model. Its values live inside other entries.");
    }

    /// <summary>The collections that a reference, or a union of them, can point into.</summary>
    public IEnumerable<Collection> TargetsOf(FieldType type) =>
        type.Alternatives.OfType<ReferenceType>().Select(reference => byName[reference.Target.Name]);
}
