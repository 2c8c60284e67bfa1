using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Content.Storage;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Entries;

/// <summary>
/// Unique values that are taken now, and may be free by the end of a batch. The engines check their indexes at every statement, so
/// the column stays unset until then, and the value waits here.
/// </summary>
internal sealed class HeldValues(Session session, Deferrals deferrals)
{
    private readonly Dictionary<string, Dictionary<Column, JsonNode?>> byEntry = [];

    public bool HoldsAny(string id) => byEntry.GetValueOrDefault(id)?.Count > 0;

    public bool Holds(string id, Column column) => byEntry.GetValueOrDefault(id)?.ContainsKey(column) == true;

    public bool HoldsText(Column column, string text) => byEntry.Values.Any(held => held.GetValueOrDefault(column).AsText() == text);

    /// <summary>Holds those of the changed columns' values that are taken, and lets go of what they replace.</summary>
    public async Task HoldTakenAsync(Entry entry, IReadOnlyList<Column> changed)
    {
        var (collection, id) = (entry.Collection, entry.Id);
        foreach (var column in changed)
            byEntry.GetValueOrDefault(id)?.Remove(column);

        foreach (var rule in collection.UniqueRules.Where(rule => rule.Involves(changed)))
        {
            if (rule.Yielding is not { } column || !await new UniqueValues(session, entry).IsTakenAsync(rule))
                continue;

            byEntry.TryAdd(id, []);
            byEntry[id][column] = entry.Values[column.Field.Name];
            deferrals.Add(Deferrals.Phase.UniqueValues, () => ReleaseAsync(collection, id));
        }
    }

    /// <summary>Gives an entry that was read from its row the values that wait for it.</summary>
    public void Complete(Entry entry)
    {
        foreach (var (column, value) in byEntry.GetValueOrDefault(entry.Id) ?? [])
            entry.Values[column.Field.Name] = value?.DeepClone();
    }

    public void Forget(string id) => byEntry.Remove(id);

    private async Task ReleaseAsync(Collection collection, string id)
    {
        if (!byEntry.Remove(id, out var held))
            return;

        var others = collection.UniqueRules.Where(rule => rule.Involves(held.Keys)).SelectMany(rule => rule.Columns).Distinct().ToList();
        var values = await session.FirstAsync(
            rows => new JsonObject(
                others.Select((column, i) => KeyValuePair.Create(column.Field.Name, rows.Cell(i, column.Type).ToJson()))
            ),
            $"SELECT {string.Join(", ", others.Select(column => column.Name).Append("id"))} FROM {collection.Table} WHERE id = $1",
            id
        ) ?? [];
        foreach (var (column, value) in held)
            values[column.Field.Name] = value?.DeepClone();

        await new UniqueValues(session, collection, id, values).RefuseTakenAsync(held.Keys);
        foreach (var (column, value) in held)
            await session.ExecuteAsync(
                $"UPDATE {collection.Table} SET {column.Name} = $1 WHERE id = $2",
                Cell.From(value, column.Type),
                id
            );
    }
}
