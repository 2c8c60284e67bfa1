using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;
using Quoin.Schema.Values;

namespace Quoin.Content.Queries;

internal sealed record MissingReference(string Id, List<Collection> Targets, ValuePath Path)
{
    public Flaw Flaw =>
        new("unknown_reference", $"There is no {Wording.List(Targets.Select(target => target.Name))} with the id {Wording.Quote(Id)}.");

    public ValueError ToError() => new(Path.ToString(), Flaw.Code, Flaw.Message);
}

/// <summary>Checks that references point at entries, with one query for each collection pointed into.</summary>
internal static class ReferenceTargets
{
    public static IEnumerable<(string Id, ValuePart Part)> In(JsonNode? value, Field field) =>
        ValueWalker.Parts(value, field).Where(part => part.Type is ReferenceType).Select(part => (part.Value.AsText() ?? "", part));

    public static IEnumerable<string> IdsIn(Entry entry) =>
        entry
            .Collection.Columns.Where(column => column.HoldsReferences)
            .SelectMany(column => In(entry.Values[column.Field.Name], column.Field))
            .Select(found => found.Id);

    /// <summary>Takes a reference out of its list, or unsets it, somewhere inside an entry's values.</summary>
    public static void Clear(ValuePart reference, JsonObject values)
    {
        var value = reference.Value;
        if (value.Parent is JsonArray list)
            list.Remove(value);
        else if (value.Parent is JsonObject owner && (owner == values || reference.Field?.UnsetReads == UnsetReading.LeftOut))
            owner.Remove(value.GetPropertyName());
        else
            value.ReplaceWith<JsonNode?>(null);
    }

    /// <summary>The references in these columns, each as what it would be if its target were missing.</summary>
    public static List<MissingReference> Of(JsonObject values, IEnumerable<Column> columns, StoredSchema schema) =>
        [
            .. from column in columns
            where column.HoldsReferences
            from reference in In(values[column.Field.Name], column.Field)
            select new MissingReference(reference.Id, [.. schema.TargetsOf(reference.Part.Declared)], reference.Part.Path),
        ];

    /// <summary>Tells which of these point at nothing.</summary>
    /// <param name="keepsTargets">Those of the others cannot be deleted before the transaction ends.</param>
    public static async Task<Predicate<MissingReference>> TestForMissingAsync(
        Session session,
        IEnumerable<MissingReference> references,
        bool keepsTargets = true
    )
    {
        var found = await FindAsync(
            session,
            references.SelectMany(reference => reference.Targets.Select(target => (target, reference.Id))),
            keepsTargets ? session.Dialect.ForKeyShare : ""
        );
        return reference => !reference.Targets.Exists(target => found.Contains((target, reference.Id)));
    }

    /// <summary>Those of the candidates that exist.</summary>
    public static async Task<HashSet<(Collection, string)>> FindAsync(
        Session session,
        IEnumerable<(Collection Target, string Id)> candidates,
        string suffix = ""
    )
    {
        var found = new HashSet<(Collection, string)>();
        foreach (var ids in candidates.Distinct().GroupBy(candidate => candidate.Target, candidate => candidate.Id))
        {
            var sql = $"SELECT id FROM {ids.Key.Table} WHERE {session.Dialect.InList("id", "$1")}{suffix}";
            found.UnionWith(await session.ListAsync(rows => (ids.Key, rows.Text(0)), sql, CellList.OfText(ids.Where(Ids.IsUsable))));
        }
        return found;
    }
}
