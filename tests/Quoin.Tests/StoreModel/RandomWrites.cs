using System.Text.Json.Nodes;
using Quoin.Tests.StoreModel.Reference;

namespace Quoin.Tests.StoreModel;

/// <summary>Writes that mostly fit the store as it is. Entries and values are few, so that they meet.</summary>
internal sealed class RandomWrites(Random random, ReferenceStore store)
{
    /// <summary>What the batch that is being put together has created so far.</summary>
    private readonly List<Entry> unsent = [];

    /// <summary>Half of the sequences are mostly about events, which have the rules.</summary>
    private readonly int eventPercent = random.OneOf(5, 75);
    private int labels;

    public Write Create()
    {
        var model = random.OneOf("Tag", "Tag", "Post", "Post", store.Live.Any(entry => entry.Model == "Post") ? "Note" : "Post");
        model = random.Chance(eventPercent) ? "Event" : model;
        var data = Data(model, field => random.Chance(field.Required ? 96 : 40), statusPercent: 75);
        return new Write(Verb.Create, model, $"{model.ToLowerInvariant()}-{++labels}") { Data = data };
    }

    public Write Update() => Edit(Target(Verb.Update), statusPercent: 15);

    public Write DraftUpdate() => Edit(Target(Verb.Update, entry => entry.IsPublished), statusPercent: 5) with { Draft = true };

    public Write Begin()
    {
        var write = Create();
        return write with
        {
            Data = Data(write.Model, field => random.Chance(field.Required ? 55 : 40), statusPercent: 10),
            Incomplete = true,
        };
    }

    /// <summary>It often leaves out a required value, which is how most saves come to have a problem.</summary>
    public Write Type()
    {
        var write = Edit(Target(Verb.Update, entry => random.Chance(30) || HasSaves(entry)), statusPercent: 5);
        if (random.Chance(35) && store.Shape[write.Model].Fields.Find(field => field.Required) is { } required)
            write.Data[required.Key] = null;
        return write with { Incomplete = true, Merges = false };
    }

    /// <summary>A complete write to an entry that has incomplete saves.</summary>
    public Write Complete()
    {
        var write = Target(Verb.Update, HasSaves);
        var data = Data(write.Model, field => random.Chance(field.Required ? 60 : 20), statusPercent: 15);
        return write with { Data = data, Draft = random.Chance(60) };
    }

    public Write Unpublish() => Target(Verb.Unpublish, HasChanges);

    public Write ChangeStatus() => Target(Verb.Update, HasChanges) with { Data = new JsonObject { ["_status"] = Status() } };

    public Write Publish() => Target(Verb.Publish, entry => HasChanges(entry) || !entry.IsPublished);

    public Write Discard() => Target(Verb.Delete, HasChanges) with { Draft = true };

    public Write Delete() => Target(Verb.Delete);

    public Write Restore()
    {
        var deleted = store.Entries.Where(entry => !entry.IsLive).ToList();
        var write = deleted.Count > 0 && random.Chance(55) ? To(Verb.Restore, random.OneOf<Entry>(deleted)) : Target(Verb.Restore);
        var latest = store.Find(write.Id)?.LatestRev ?? 1;
        return write with { Rev = random.Chance(25) ? latest : random.Next(1, latest + 1), Draft = random.Chance(15) };
    }

    public Batch Batch()
    {
        var writes = new List<Write>();
        var count = random.Next(2, 5);
        while (writes.Count < count)
        {
            var write = random.OneOf<Func<Write>>(
                Create,
                Create,
                Update,
                Update,
                Update,
                DraftUpdate,
                Publish,
                Delete,
                Delete,
                Begin,
                Type,
                Unpublish
            )();
            writes.Add(random.Chance(70) ? write with { IfMatch = null } : write);
            if (write.Verb == Verb.Create)
                unsent.Add(new Entry(write.Id, write.Model));
        }
        unsent.Clear();
        return new Batch(writes);
    }

    /// <summary>Two entries trade a field's values, which chance alone would hardly bring about.</summary>
    public Batch Swap()
    {
        var (model, key) = random.OneOf(
            ("Tag", "name"),
            ("Tag", "slug"),
            ("Post", "code"),
            ("Event", "mail"),
            ("Event", "low"),
            ("Event", "path")
        );
        var entries = store.Live.Where(entry => entry.Model == model).OrderBy(_ => random.Next()).ToList();
        if (entries is not [var one, var other, ..] || store.Shape[model].Find(key) is not { } field)
            return Batch();
        Write Takes(Entry taker, Entry giver) =>
            new(Verb.Update, model, taker.Id) { Data = new JsonObject { [key] = giver.Values[field.Id]?.DeepClone() } };
        return new Batch([Takes(one, other), Takes(other, one)]);
    }

    private static bool HasChanges(Entry entry) => entry.Changes is not null || entry.Typed is not null;

    private static bool HasSaves(Entry entry) => entry.Unpiped is not null;

    private Write Edit(Write write, int statusPercent)
    {
        bool WasSynced(Field field) => !Shape.First[write.Model].Fields.Contains(field);
        return write with
        {
            Data = Data(write.Model, field => random.Chance(WasSynced(field) ? 65 : 30), statusPercent),
            Merges = random.Chance(25),
        };
    }

    private Write Target(Verb verb, Func<Entry, bool>? prefers = null)
    {
        List<Entry> entries = [.. random.Chance(4) ? store.Entries : store.Entries.Where(entry => entry.IsLive), .. unsent];
        if (prefers is not null && entries.Any(prefers) && random.Chance(75))
            entries = [.. entries.Where(prefers)];
        return To(verb, entries.Count > 0 ? random.OneOf<Entry>(entries) : new Entry("post-0", "Post"));
    }

    private Write To(Verb verb, Entry entry)
    {
        var rev = random.OneOf(entry.LatestRev, entry.Rev, entry.Rev, entry.LatestRev - 1);
        return new Write(verb, entry.Model, entry.Id) { IfMatch = random.Chance(30) ? Math.Max(1, rev) : null };
    }

    private JsonObject Data(string model, Func<Field, bool> gives, int statusPercent)
    {
        var data = Values(store.Shape[model].Fields.Where(field => gives(field) && (field.PipedFrom is null || random.Chance(30))));
        if (random.Chance(statusPercent))
            data["_status"] = Status();
        return data;
    }

    private JsonObject Values(IEnumerable<Field> fields) => new(fields.Select(field => KeyValuePair.Create(field.Key, Value(field))));

    private string Status() => random.OneOf(Entry.Published, Entry.Published, Entry.Published, Entry.Draft, Entry.Draft, Entry.Archived);

    private JsonNode? Value(Field field)
    {
        if (random.Chance(field.Required ? 3 : 12))
            return null;
        if (!field.IsList)
            return Item(field);
        return new JsonArray([.. Enumerable.Range(0, random.Next(4)).Select(_ => Item(field)).OfType<JsonNode>()]);
    }

    private JsonNode? Item(Field field) =>
        field.Kind switch
        {
            Kind.String when field is { Required: false, Unique: false, PipedFrom: null } && random.Chance(60) => Mention(),
            Kind.Image => random.Chance(10) ? "" : Address(),
            Kind.String when field.Default is not null => random.OneOf("", "a", "b"),
            Kind.String => random.OneOf("", "a", "A", "b", "c", "big", "007", "7", "12"),
            Kind.Int => random.OneOf(0, 7, 12),
            Kind.Boolean => random.Chance(50),
            Kind.Email => random.OneOf("", "a@x.de", "A@x.de", "b@x.de", "c@x.de", "d@x.de", "nobody"),
            Kind.Slug => random.OneOf("", "", "a", "b", "own", "Big"),
            Kind.Date => random.OneOf("2001-01-01", "2001-02-02"),
            Kind.Choice => random.OneOf("x", "y"),
            Kind.Pair => new JsonObject { [random.OneOf("a", "b")] = random.OneOf("one", "two", null) },
            Kind.Reference => Reference(field.Target),
            Kind.Link => Values(Shape.LinkFields.Where(inner => random.Chance(inner.OnDelete == "unset" ? 60 : 25))),
        };

    private string Address() => random.OneOf(TextFile.All).Url;

    /// <summary>Only for a text that no rule or pipe reads, so that nothing refuses a replacement.</summary>
    private string Mention() => random.Chance(70) ? $"![]({Address()})" : $"{Address()} and {Address()}?w=8";

    private string? Reference(string model)
    {
        var entries = (random.Chance(3) ? store.Entries : store.Entries.Where(entry => entry.IsLive))
            .Concat(unsent)
            .Where(entry => entry.Model == model)
            .ToList();
        return entries.Count > 0 ? random.OneOf<Entry>(entries).Id : null;
    }
}
