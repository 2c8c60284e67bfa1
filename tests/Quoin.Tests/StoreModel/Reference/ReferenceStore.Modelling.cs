using System.Text.Json.Nodes;
using Values = System.Collections.Immutable.ImmutableDictionary<string, System.Text.Json.Nodes.JsonNode?>;

namespace Quoin.Tests.StoreModel.Reference;

// What docs/modelling.md promises: rules, and values that are made once.
internal sealed partial class ReferenceStore
{
    /// <summary>What a stamp reads as. <see cref="RealStore"/> puts it in place of the day.</summary>
    public const string Today = "today";

    private bool Has(Entry entry, Rule rule) => Shape[entry.Model].Rules.Contains(rule);

    private IEnumerable<Entry> OthersOf(Entry entry) => Live.Where(other => other.Model == entry.Model && other.Id != entry.Id);

    private bool IsSecond(Entry entry) =>
        Has(entry, Rule.Singleton) && Entries.Exists(other => other.IsLive && other.Model == entry.Model && other.Id != entry.Id);

    /// <param name="written">A check counts only if it reads one of these.</param>
    private bool BreaksCheck(Entry entry, Values values, Values written) =>
        Has(entry, Rule.HighAtLeastLow)
        && (written.ContainsKey("low") || written.ContainsKey("high"))
        && (int?)values["high"] < (int?)values["low"];

    private bool BreaksRule(Entry entry) => IsSecond(entry) || BreaksCheck(entry, entry.Values, entry.Values) || SharesCompound(entry);

    private bool SharesCompound(Entry entry)
    {
        bool Agree(Entry other, string id) => entry.Values[id] is { } value && JsonNode.DeepEquals(value, other.Values[id]);
        return Has(entry, Rule.UniqueLowAndTone) && OthersOf(entry).Any(other => Agree(other, "low") && Agree(other, "tone"));
    }

    private Promise Toggle(SyncRule step)
    {
        var collection = Shape["Event"];
        syncs = syncs.Add(new AppliedSync(Shape, collection.Key, null, null, ""));
        Shape = Proposed = Shape.With(collection with { Rules = collection.Rules.SymmetricExcept([step.Rule]) });
        RefuseNewlyBrokenRules(syncs[^1].Before);
        return new Promise([200]);
    }

    private void RefuseNewlyBrokenRules(Shape before)
    {
        var inForce = Shape;
        Shape = Shape.With(Shape["Event"] with { Rules = Shape["Event"].Rules.Except(before["Event"].Rules) });
        Refuse(409, Live.Any(BreaksRule) || Entries.Exists(entry => entry.IsLive && IsSecond(entry)));
        Shape = inForce;
    }

    /// <summary>The slugs and stamps that a write gives to values that lack them.</summary>
    private Values Made(Entry entry, Values values, bool publishes)
    {
        Values made = [];
        foreach (var field in FieldsOf(entry).Where(field => field.IsMade && values[field.Id] is null))
        {
            if (field.Stamp && publishes)
                made = made.Add(field.Id, Today);
            else if (field.From is { } source && $"{values[source]}" is { Length: > 0 } text)
                made = made.Add(field.Id, FreeSlug(entry, field, text.ToLowerInvariant()));
        }

        return made;
    }

    private string FreeSlug(Entry entry, Field field, string stem)
    {
        Unspecified.When(sharedSlug, "Is a slug taken while two entries of a batch have it?");
        var taken = OthersOf(entry).Select(other => $"{other.Values[field.Id]}").ToHashSet();
        var candidates = Enumerable.Range(1, 64).Select(number => number == 1 ? stem : $"{stem}-{number}").ToList();
        var free = candidates.FindIndex(slug => !taken.Contains(slug));
        Unspecified.When(free > 0 && candidates[free..].Any(taken.Contains), "Is a gap in the numbers filled?");
        return candidates[free];
    }

    /// <summary>The body of a merge, as the plain update that it stands for.</summary>
    private Write Resolved(Entry entry, Write write)
    {
        var staysLive = entry.IsPublished && StatusOf(write, entry) == Entry.Published;
        var data = write.Data.DeepClone().AsObject();
        foreach (var field in FieldsOf(entry))
        {
            var isObject = field.Spelt(data[field.Key]?.DeepClone()) is JsonObject;
            Refuse(409, isObject && !write.Draft && !staysLive && entry.Changes?.ContainsKey(field.Id) == true);
            if (field.Kind != Kind.Pair || data[field.Key] is not JsonObject patch)
                continue;

            var current = (write.Draft ? entry.WithChanges : entry.Values)[field.Id];
            foreach (var key in (string[])["a", "b"])
                patch.TryAdd(key, current?[key]?.DeepClone());
        }

        return write with
        {
            Data = data,
        };
    }
}
