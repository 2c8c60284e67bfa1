using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Content.Revisions;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Text;
using Quoin.Schema.Values;

namespace Quoin.Content.Entries;

/// <summary>
/// Deletes an entry at once, and leaves what follows from <c>onDelete</c> to the end. Cascades come first then, so that an entry
/// which goes anyway restricts nothing, and cycles end.
/// </summary>
internal sealed class Deletion(StoreView view, EntryRows rows, Deferrals deferrals)
{
    private const int NamedEntries = 5;

    public async Task RunAsync(Entry entry)
    {
        await rows.DeleteAsync(entry);

        deferrals.LaterWrites.HasDeleted = true;

        // Only the name is kept, since a cascade can reach more entries than memory holds.
        var target = new Gone(entry.Collection, entry.Id);
        deferrals.Add(Deferrals.Phase.Cascades, () => CascadeAsync(target));
        deferrals.Add(Deferrals.Phase.Restrictions, () => RefuseIfRestrictedAsync(target));
        deferrals.Add(Deferrals.Phase.Unsets, () => UnsetAsync(target));
    }

    private async Task CascadeAsync(Gone target)
    {
        await foreach (var (source, _) in ReferrersAsync(target, OnDelete.Cascade))
        {
            deferrals.LaterWrites.RefuseReference(source, target.Id);
            deferrals.LaterWrites.RefuseEntry(source);
            await RunAsync(source);
        }
    }

    private async Task UnsetAsync(Gone target)
    {
        await foreach (var (source, column) in ReferrersAsync(target, OnDelete.Unset))
        {
            deferrals.LaterWrites.RefuseReference(source, target.Id);
            await UnsetAsync(source, column, target);
            deferrals.Cleared.Add(source.Id);
        }
    }

    /// <summary>The surviving entries that refer to the target through a field with this rule.</summary>
    private async IAsyncEnumerable<(Entry Source, Column Column)> ReferrersAsync(Gone target, OnDelete rule)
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
                    if (await rows.LockAsync(collection, id) is { } source && PartsOf(source.Values, column, target, rule).Count > 0)
                        yield return (source, column);
                }
            }
        }
    }

    private static List<ValuePart> PartsOf(JsonObject values, Column column, Gone target, OnDelete rule) =>
        [
            .. ReferenceTargets
                .In(values[column.Field.Name], column.Field)
                .Where(found => found.Id == target.Id && found.Part.Field?.OnDelete == rule)
                .Select(found => found.Part),
        ];

    private async Task RefuseIfRestrictedAsync(Gone target)
    {
        var holders = await ReferrersAsync(target, OnDelete.Restrict).Take(NamedEntries).ToListAsync();
        if (holders.Count > 0)
            throw StillReferenced(target, holders, "Change or delete those first, or give the field another onDelete.");
    }

    private async Task UnsetAsync(Entry source, Column column, Gone target)
    {
        var values = source.Values.DeepClone().AsObject();
        foreach (var part in PartsOf(values, column, target, OnDelete.Unset))
        {
            if (part.Value.Parent is JsonArray { Parent: JsonObject } list && list.Count <= part.Field?.Constraints.MinItems)
                throw StillReferenced(target, [(source, column)], "Without it that list would have too few items.");
            ReferenceTargets.Clear(part, values);
        }
        var entry = (await rows.Drafts.LayersOfAsync(source)).Next(source with { Values = values });
        if (BrokenChecks(entry, column).Except(BrokenChecks(source, column)).FirstOrDefault() is { } broken)
            throw StillReferenced(target, [(source, column)], $"Without it a check would fail: {broken}");
        await rows.UpdateAsync(source, entry, [column], WriteAction.Update);
    }

    /// <summary>The messages of those of the entry, and of the values nested in the column.</summary>
    private static IEnumerable<string> BrokenChecks(Entry entry, Column column)
    {
        var nested =
            from part in ValueWalker.Parts(entry.Values[column.Field.Name], column.Field)
            where part.Type is NestedType
            select new CheckedValue(((NestedType)part.Type).Model, part.Value.AsObject());
        return nested.Append(entry.ToChecked()).SelectMany(value => value.Model.Checks.Where(value.Breaks)).Select(check => check.Message);
    }

    private static QuoinException StillReferenced(Gone target, List<(Entry Source, Column Column)> holders, string remedy)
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

    private sealed record Gone(Collection Collection, string Id);
}
