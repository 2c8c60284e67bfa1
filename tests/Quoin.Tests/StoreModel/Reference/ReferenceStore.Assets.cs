using System.Collections.Immutable;
using System.Text.Json.Nodes;
using Values = System.Collections.Immutable.ImmutableDictionary<string, System.Text.Json.Nodes.JsonNode?>;

namespace Quoin.Tests.StoreModel.Reference;

/// <param name="Place">Where the field holds the asset, or <see cref="Unspecified.Value"/> if a release may or may not.</param>
internal sealed record Use(Entry Entry, Field Field, JsonNode Place);

// What docs/media.md promises of the library: who uses an asset, replacing it and deleting it.
internal sealed partial class ReferenceStore
{
    public ImmutableHashSet<TextFile> Library { get; private set; } = [.. TextFile.All];

    public List<Use> UsesOf(TextFile file) =>
        [
            .. from entry in Entries
            where entry.IsLive
            from field in FieldsOf(entry)
            let place = PlaceOf(file, entry, field)
            where place is not null
            select new Use(entry, field, place),
        ];

    private JsonNode? PlaceOf(TextFile file, Entry entry, Field field)
    {
        static JsonObject Place(bool unpublished, string? release = null) => new() { ["unpublished"] = unpublished, ["release"] = release };
        bool IsIn(Values values) => file.IsIn(values.GetValueOrDefault(field.Id));

        if (!entry.IsBegun && IsIn(entry.Values))
            return Place(unpublished: false);
        if (IsIn(entry.WithChanges) || IsIn(entry.Working))
            return Place(unpublished: true);
        if (WaitingPinOf(entry) is not ({ } release, { } pin))
            return null;

        try
        {
            return IsIn(PinnedValues(pin, entry)) ? Place(unpublished: true, release.Id) : null;
        }
        catch (UnspecifiedException)
        {
            return Unspecified.Value;
        }
    }

    /// <summary>No step puts an entry into two waiting releases.</summary>
    private (Release? Release, Pin? Pin) WaitingPinOf(Entry entry) =>
        Releases
            .Where(release => release.IsWaiting)
            .SelectMany(release => release.Pins, (release, pin) => (release, pin))
            .FirstOrDefault(pinned => pinned.pin.Publishes && pinned.pin.Id == entry.Id);

    private List<Entry> UsersOf(TextFile file)
    {
        var users = UsesOf(file).GroupBy(use => use.Entry.Id).ToList();
        Unspecified.When(users.Exists(uses => uses.All(use => Unspecified.Is(use.Place))), "Does what is left of a pin hold the asset?");
        return users.ConvertAll(uses => uses.First().Entry);
    }

    private Promise Upload(TextFile file)
    {
        Library = Library.Add(file);
        return new Promise([201]);
    }

    private Promise Delete(TextFile file)
    {
        if (!Library.Contains(file))
            return new Promise([404]);
        Refuse(409, UsersOf(file).Count > 0);
        Library = Library.Remove(file);
        return new Promise([204]);
    }

    private Promise Replace(ReplaceAsset step)
    {
        Unspecified.When(!Library.IsSupersetOf([step.Old, step.Successor]), "Can a deleted asset be replaced, or replace one?");
        var users = UsersOf(step.Old);
        foreach (var entry in users)
        {
            if (WaitingPinOf(entry) is ({ } release, { } pin))
            {
                var pins = release.Pins.Replace(pin, pin with { Replacements = pin.Replacements.Add(step) });
                Releases = Releases.Replace(release, release with { Pins = pins });
            }
            Put(Replaced(entry, step));
        }
        return new Promise([200], new JsonObject { ["entries"] = users.Count });
    }

    /// <summary>Each layer that holds the asset gets a revision of its own, from the row upwards. Retired values stay as they are.</summary>
    private Entry Replaced(Entry entry, ReplaceAsset step)
    {
        var collection = Shape[entry.Model];
        Values EditsTo(Values values) => Differences(entry, values, Replaced(values, step));

        if (!entry.IsBegun && EditsTo(entry.Values) is { IsEmpty: false } inRow)
            entry = (entry with { Values = entry.Values.SetItems(inRow) }).Recorded(collection);
        if (entry.Changes is { } changes && EditsTo(entry.WithChanges) is { IsEmpty: false } apart)
        {
            var setBack = apart.Keys.Where(id => JsonNode.DeepEquals(apart[id], entry.Values[id]));
            entry = (entry with { Changes = changes.SetItems(apart).RemoveRange(setBack) }).Recorded(collection, "draft", isApart: true);
        }
        if (EditsTo(entry.Working) is { IsEmpty: false } typed)
            entry = WithTyped(entry, typed).Recorded(collection, "incomplete", isApart: true);
        return entry;
    }

    private static Values Replaced(Values values, ReplaceAsset step) =>
        values.ToImmutableDictionary(pair => pair.Key, pair => step.Old.ReplacedIn(pair.Value, step.Successor));
}
