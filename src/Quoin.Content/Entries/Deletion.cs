using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Revisions;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Text;
using Quoin.Schema.Values;

namespace Quoin.Content.Entries;

/// <summary>
/// Deletes an entry and follows <c>onDelete</c>. Cascades are worked out first, so that an entry which goes anyway
/// restricts nothing, and cycles end.
/// </summary>
internal sealed class Deletion(StoreView view, EntryRows rows, Drafts drafts)
{
    private const int NamedEntries = 5;

    private readonly OrderedDictionary<string, Entry> doomed = [];

    public async Task RunAsync(Entry entry)
    {
        doomed[entry.Id] = entry;
        for (var i = 0; i < doomed.Count; i++)
        {
            await foreach (var (source, _) in ReferrersAsync(doomed.GetAt(i).Value, OnDelete.Cascade))
                doomed.TryAdd(source.Id, source);
        }

        foreach (var target in doomed.Values)
            await RefuseIfRestrictedAsync(target);
        foreach (var target in doomed.Values)
        {
            await foreach (var (source, column) in ReferrersAsync(target, OnDelete.Unset))
                await UnsetAsync(source, column, target);
        }
        foreach (var target in doomed.Values)
            await rows.DeleteAsync(target, await drafts.NextRevisionAsync(target));
    }

    /// <summary>The surviving entries that refer to the target through a field with this rule.</summary>
    private async IAsyncEnumerable<(Entry Source, Column Column)> ReferrersAsync(Entry target, OnDelete rule)
    {
        var pointer = new ReferenceType(target.Collection.Model);
        foreach (var collection in view.Schema.Collections)
        {
            foreach (var column in collection.Columns.Where(column => column.HoldsReferences))
            {
                var fields = column.Field.Type.Reachable().OfType<NestedType>().SelectMany(type => type.Model.Fields).Prepend(column.Field);
                if (!fields.Any(field => field.OnDelete == rule && field.Type.Leaves().Contains(pointer)))
                    continue;

                await foreach (var id in Links.SourcesAsync(view.Session, target.Id, column))
                {
                    if (
                        !doomed.ContainsKey(id)
                        && await rows.LockAsync(collection, id) is { } source
                        && PartsOf(source.Values, column, target, rule).Count > 0
                    )
                        yield return (source, column);
                }
            }
        }
    }

    private static List<ValuePart> PartsOf(JsonObject values, Column column, Entry target, OnDelete rule) =>
        [
            .. ReferenceTargets
                .In(values[column.Field.Name], column.Field)
                .Where(found => found.Id == target.Id && found.Part.Field?.OnDelete == rule)
                .Select(found => found.Part),
        ];

    private async Task RefuseIfRestrictedAsync(Entry target)
    {
        var holders = await ReferrersAsync(target, OnDelete.Restrict).Take(NamedEntries).ToListAsync();
        if (holders.Count > 0)
            throw StillReferenced(target, holders, "Change or delete those first, or give the field another onDelete.");
    }

    private async Task UnsetAsync(Entry source, Column column, Entry target)
    {
        var values = source.Values.DeepClone().AsObject();
        foreach (var part in PartsOf(values, column, target, OnDelete.Unset))
        {
            if (part.Value.Parent is JsonArray { Parent: JsonObject } list && list.Count <= part.Field?.Constraints.MinItems)
                throw StillReferenced(target, [(source, column)], "Without it that list would have too few items.");
            ReferenceTargets.Clear(part, values);
        }
        await rows.UpdateAsync(source, await drafts.NextRevisionAsync(source with { Values = values }), [column], WriteAction.Update);
    }

    private static QuoinException StillReferenced(Entry target, List<(Entry Source, Column Column)> holders, string remedy)
    {
        var names = Wording.List(
            holders.Select(holder => $"{holder.Source.Collection.Name} {holder.Source.Id} ({holder.Column.Field.Name})"),
            "and"
        );
        return new QuoinException(
            Failure.Conflict,
            "still_referenced",
            $"{target.Collection.Name} {target.Id} is still referred to by {names}. {remedy}"
        )
        {
            Errors =
            [
                .. holders.Select(holder => new ValueError(
                    $"{holder.Source.Collection.Name}.{holder.Column.Field.Name}",
                    "still_referenced",
                    $"The entry {holder.Source.Id} refers to it."
                )
                {
                    Entry = holder.Source.Id,
                }),
            ],
        };
    }
}
