using System.Text.Json.Nodes;
using Values = System.Collections.Immutable.ImmutableDictionary<string, System.Text.Json.Nodes.JsonNode?>;

namespace Quoin.Tests.StoreModel.Reference;

// What reads with preview are made from.
internal sealed partial class ReferenceStore
{
    public IEnumerable<Preview> Previews() =>
        Releases.Where(release => release.IsWaiting).Select(PreviewOf).OfType<Preview>().Prepend(PreviewOfEverything());

    /// <summary>Null if not. The manual does not say whether changes that make no difference count as some.</summary>
    public JsonNode? HasUnpublishedChanges(Entry entry)
    {
        if (entry.Changes is null && (entry.Typed is null || !entry.IsPublished))
            return null;
        var shown = entry.IsPublished ? entry.Working : entry.WithChanges;
        return FieldsOf(entry).All(field => JsonNode.DeepEquals(field.Reads(entry.Values[field.Id]), field.Reads(shown[field.Id])))
            ? Unspecified.Value
            : true;
    }

    private Preview PreviewOfEverything() =>
        new(
            "true",
            Entries.ConvertAll(entry => entry with { IsBegun = false, Rev = entry.LatestRev, Values = WithLent(entry, entry.Working) }),
            Entries
                .Where(entry => HasUnpublishedChanges(entry) is not null)
                .ToDictionary(entry => entry.Id, entry => HasUnpublishedChanges(entry)!)
        );

    /// <summary>Null where the manual does not say what a pinned revision holds.</summary>
    private Preview? PreviewOf(Release release)
    {
        Entry Released(Entry entry) =>
            release.Pins.Find(pin => pin.Id == entry.Id && entry.IsLive) switch
            {
                null => entry,
                { Publishes: false } => entry with { Status = Entry.Draft },
                var pin => entry with
                {
                    IsBegun = false,
                    Status = Entry.Published,
                    Values = WithLent(entry, entry.Values.SetItems(PinnedValues(pin, entry))),
                },
            };

        try
        {
            return new Preview(release.Id, Entries.ConvertAll(Released), release.Pins.ToDictionary(pin => pin.Id, JsonNode (_) => true));
        }
        catch (UnspecifiedException)
        {
            return null;
        }
    }

    /// <summary>With the slugs and stamps that it lacks. Any free slug will do, so only one that never had a rival is known.</summary>
    private Values WithLent(Entry entry, Values values)
    {
        foreach (var field in FieldsOf(entry).Where(field => field.From is not null && values[field.Id] is null))
        {
            var stem = $"{values[field.From!]}".ToLowerInvariant();
            var hasRival = Entries
                .Where(other => other.Model == entry.Model && other.Id != entry.Id)
                .SelectMany(other => other.History)
                .Any(past =>
                    $"{past.Values[field.Id]}" == stem || $"{past.Values[field.From!]}".Equals(stem, StringComparison.OrdinalIgnoreCase)
                );
            if (stem != "")
                values = values.SetItem(
                    field.Id,
                    hasRival || (entry.Unpiped is null && entry.Status != Entry.Draft) ? Unspecified.Value : stem
                );
        }

        foreach (var field in FieldsOf(entry).Where(field => field.Stamp && values[field.Id] is null))
            values = values.SetItem(field.Id, entry.Status == Entry.Draft ? Today : Unspecified.Value);
        return values;
    }
}
