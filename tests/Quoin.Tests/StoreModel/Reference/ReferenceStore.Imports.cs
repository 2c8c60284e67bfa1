using System.Collections.Immutable;
using System.Text.Json.Nodes;

namespace Quoin.Tests.StoreModel.Reference;

// An export, and importing it again later with upsert=id.
internal sealed partial class ReferenceStore
{
    private ImmutableDictionary<string, (Collection Collection, List<Entry> Rows, string Format)> exports = [];

    private Promise Export(string model, string format)
    {
        exports = exports.SetItem(model, (Shape[model], [.. Live.Where(entry => entry.Model == model)], format));
        return new Promise([200]);
    }

    private Promise Upsert(string model)
    {
        var (collection, rows, format) = exports.GetValueOrDefault(model);
        Unspecified.When(collection != Shape[model] || rows.Count == 0, "There is no export under this schema to import.");
        Unspecified.When(rows.Any(row => !IsValid(row, row.Values)), "Is an invalid value refused where the entry has it already?");

        Unspecified.When(
            rows.Any(row => BreaksCheck(row, row.Values, row.Values)),
            "Is a check applied where the entry breaks it already?"
        );
        Unspecified.When(
            rows.Any(row => Find(row.Id)!.Unpiped is not null),
            "Is an import a complete write, which settles incomplete saves?"
        );
        Unspecified.When(
            format == "csv" && rows.Any(row => FieldsOf(row).Any(field => field.PipedFrom is not null && row.Values[field.Id] is null)),
            "Is the empty cell of a pipe that has not run an empty text?"
        );
        sharedSlug = true;
        var (created, updated) = (0, 0);
        foreach (var row in rows)
        {
            var entry = Find(row.Id)!;
            var edits = Differences(entry, entry.Values, row.Values.SetItems(Made(entry, row.Values, publishes: false)));
            if (!entry.IsLive)
            {
                Refuse(422, IsSecond(entry));
                Unspecified.When(
                    syncs.Count + retired.Count > 0,
                    "Does an import under a deleted entry's id bring back its retired values?"
                );
                Record(entry with { Values = entry.Values.SetItems(edits), Status = row.Status });
                created++;
            }
            else if (!edits.IsEmpty || row.Status != entry.Status)
            {
                Save(entry, edits, row.Status, stamps: false);
                updated++;
            }
        }

        Refuse(422, Live.Any(entry => RefersToMissing(entry) || TakenFields(entry).Count > 0));
        var summary = new JsonObject
        {
            ["created"] = created,
            ["updated"] = updated,
            ["unchanged"] = rows.Count - created - updated,
            ["dryRun"] = false,
        };
        return new Promise([200], summary);
    }

    private bool RefersToMissing(Entry entry) => ReferencesOf(entry, entry.Values).Any(reference => IsGone(reference.Id));
}
