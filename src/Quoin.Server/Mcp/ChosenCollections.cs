using Quoin.Content.Catalog;
using Quoin.Schema;
using Quoin.Schema.Text;

namespace Quoin.Server.Mcp;

/// <summary>The collections that an agent is given tools for. Some hosts take only 128 tools, and each collection has eight.</summary>
/// <param name="names">None for all.</param>
internal sealed class ChosenCollections(IReadOnlyList<string> names)
{
    public static readonly ChosenCollections All = new([]);

    public IEnumerable<Collection> In(StoredSchema schema) =>
        schema.Collections.Where(collection => names.Count == 0 || names.Contains(collection.Name));

    /// <summary>A misspelt name would otherwise leave the agent without tools, and without a reason.</summary>
    public void RefuseUnknown(StoredSchema schema)
    {
        var known = schema.Collections.Select(collection => collection.Name).ToList();
        if (names.Except(known).FirstOrDefault() is { } unknown)
            throw new QuoinException(
                Failure.BadRequest,
                "unknown_model",
                $"There is no collection {Wording.Quote(unknown)}. {Spelling.Suggest(unknown, known)}"
            );
    }
}
