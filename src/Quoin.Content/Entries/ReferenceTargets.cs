using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema.Models;
using Quoin.Schema.Text;
using Quoin.Schema.Values;

namespace Quoin.Content.Entries;

/// <summary>Checks that references point at entries, with one query for each collection pointed into.</summary>
internal static class ReferenceTargets
{
    public static IEnumerable<(string Id, ValuePart Part)> In(System.Text.Json.Nodes.JsonNode? value, Field field) => ValueWalker.Parts(value, field)
        .Where(part => part.Type is ReferenceType)
        .Select(part => (part.Value.AsText() ?? "", part));

    public static async Task CheckAsync(Session session, StoredSchema schema, EntryInput input)
    {
        var references = input.Changed.Where(column => column.HoldsReferences).SelectMany(column => In(input.Values[column.Field.Name], column.Field)).ToList();
        if (references.Count == 0)
            return;

        var found = await FindAsync(session, references.SelectMany(reference => schema.TargetsOf(reference.Part.Declared).Select(target => (target, reference.Id))),
            session.Dialect.ForKeyShare);
        foreach (var (id, part) in references)
        {
            var targets = schema.TargetsOf(part.Declared).ToList();
            if (!targets.Exists(target => found.Contains((target, id))))
            {
                input.Validator.Report(part.Path,
                    new Flaw("unknown_reference", $"There is no {Wording.List(targets.Select(target => target.Name))} with the id {Wording.Quote(id)}."));
            }
        }
    }

    /// <summary>Those of the candidates that exist.</summary>
    public static async Task<HashSet<(Collection, string)>> FindAsync(Session session, IEnumerable<(Collection Target, string Id)> candidates, string suffix = "")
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
