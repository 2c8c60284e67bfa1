using Quoin.Content.Catalog;
using Quoin.Schema.Models;
using Quoin.Schema.Text;

namespace Quoin.Content.Migrations.Planning;

/// <summary>Decides which of a new schema's models and fields are the stored ones, by name and by <c>renamedFrom</c>.</summary>
/// <param name="retired">Null without <c>--revive</c>.</param>
internal sealed class SchemaMatcher(StoredSchema inForce, CompiledSchema wanted, RetiredNames? retired)
{
    private readonly Dictionary<long, long> revived = [];
    private long nextId = inForce.Ids.NextId;
    private readonly List<Blocker> conflicts = [];

    public static (SchemaIds Ids, List<Blocker> Conflicts) Match(StoredSchema stored, CompiledSchema schema, RetiredNames? retired)
    {
        var matcher = new SchemaMatcher(stored, schema, retired);
        return (matcher.MatchModels(stored.Ids.Models), matcher.conflicts);
    }

    private SchemaIds MatchModels(Dictionary<string, ModelIds> stored)
    {
        var formerNames = FormerNames(
            [.. wanted.Models.Select(model => (model.Name, model.RenamedFrom))],
            stored,
            ids => ids.RenamedFrom,
            owner: null
        );
        var models = new Dictionary<string, ModelIds>();
        var taken = formerNames.Values.Select(name => stored[name].Id).ToHashSet();
        foreach (var model in wanted.Models)
        {
            var known = formerNames.TryGetValue(model.Name, out var former) ? stored[former] : Revive(model, taken);
            var (id, table) = (known?.Id ?? nextId++, model.IsStored ? known?.Table ?? nextId++ : (long?)null);
            var fields = Continuable(known?.Fields ?? [], inForce.Schema.Find(former ?? ""), model);
            models[model.Name] = new ModelIds(id, table, model.RenamedFrom ?? known?.RenamedFrom, MatchFields(fields, model, id, table));
        }

        return new SchemaIds(nextId, models) { Revived = retired is null ? null : revived };
    }

    /// <summary>One that is in force under another name is only renamed back. Otherwise its fields are revived one by one.</summary>
    private ModelIds? Revive(Model model, HashSet<long> taken)
    {
        if (retired?.Find(model, taken) is not var (_, past, version))
            return null;
        if (inForce.Ids.Models.Values.FirstOrDefault(live => live.Id == past.Id) is { } renamed)
            return renamed with { RenamedFrom = past.RenamedFrom };

        revived[past.Id] = version;
        return past with { Fields = [] };
    }

    private FieldIds? Revive(Retired<FieldIds>? found, Dictionary<string, FieldIds> stored)
    {
        if (found is not var (_, past, version))
            return null;
        if (stored.Values.FirstOrDefault(live => live.Id == past.Id) is { } renamed)
            return renamed with { RenamedFrom = past.RenamedFrom };

        revived[past.Id] = version;
        return past;
    }

    /// <summary>A field that is wrapped in a nested value of its own name, or unwrapped from one, is a new field with a move.</summary>
    private Dictionary<string, FieldIds> Continuable(Dictionary<string, FieldIds> stored, Model? old, Model model)
    {
        static bool IsMarked(Field field, Field other) =>
            (other.Type, field.Type) switch
            {
                (NestedType, NestedType) => false,
                (NestedType, _) => field.MovedFrom?.StartsWith($"{field.Name}.", StringComparison.Ordinal) == true,
                (_, NestedType nested) => nested.Model.Fields.Any(inner => inner.MovedFrom == $"{Field.Owner}.{field.Name}"),
                _ => false,
            };
        bool IsRewrapped(Field field) =>
            old?.Find(field.Name) is { } former && (IsMarked(field, former) || (retired is not null && IsMarked(former, field)));

        return model.Fields.Any(IsRewrapped)
            ? stored.Where(pair => model.Find(pair.Key) is not { } field || !IsRewrapped(field)).ToDictionary()
            : stored;
    }

    private Dictionary<string, FieldIds> MatchFields(Dictionary<string, FieldIds> stored, Model model, long modelId, long? table)
    {
        var formerNames = FormerNames(
            [.. model.Fields.Select(field => (field.Name, field.RenamedFrom))],
            stored,
            ids => ids.RenamedFrom,
            model.Name
        );
        var taken = formerNames.Values.Select(name => stored[name].Id).ToHashSet();
        return model.Fields.ToDictionary(
            field => field.Name,
            field =>
            {
                var known = formerNames.TryGetValue(field.Name, out var former)
                    ? stored[former]
                    : Revive(retired?.Find(field, modelId, table, taken), stored);
                return new FieldIds(
                    known?.Id ?? nextId++,
                    model.IsStored ? known?.Column ?? nextId++ : null,
                    field.RenamedFrom ?? known?.RenamedFrom
                );
            }
        );
    }

    /// <summary>For each wanted name that continues a stored one, the stored name.</summary>
    private Dictionary<string, string> FormerNames<T>(
        List<(string Name, string? Marker)> marked,
        Dictionary<string, T> stored,
        Func<T, string?> recordedMarker,
        string? owner
    )
    {
        var wantedNames = marked.Select(item => item.Name).ToHashSet();
        var holders = stored.ToLookup(pair => recordedMarker(pair.Value), pair => pair.Key);

        // A marker is spent once it is recorded on this name. It is also spent when its holder is gone, for then someone
        // has renamed the holder again and left the old marker, which would now take a newer field's data.
        bool IsSpent(string name, string marker) =>
            holders[marker].Any(holder => holder == name || (!wantedNames.Contains(holder) && !stored.ContainsKey(name)));

        var claimants = new Dictionary<string, string>();
        foreach (var (name, marker) in marked)
        {
            if (marker is null || marker == name || !stored.ContainsKey(marker) || IsSpent(name, marker) || claimants.TryAdd(marker, name))
                continue;
            conflicts.Add(
                new Blocker(
                    owner ?? name,
                    owner is null ? null : name,
                    "ambiguous_rename",
                    $"Both {claimants[marker]} and {name} are renamed from {Wording.Quote(marker)}. Remove one of the markers.",
                    0,
                    []
                )
            );
        }

        var formerNames = claimants.ToDictionary(pair => pair.Value, pair => pair.Key);
        foreach (var name in wantedNames.Where(name => stored.ContainsKey(name) && !claimants.ContainsKey(name)))
            formerNames.TryAdd(name, name);
        return formerNames;
    }
}
