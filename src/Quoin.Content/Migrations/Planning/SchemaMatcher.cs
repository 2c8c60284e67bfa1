using Quoin.Content.Catalog;
using Quoin.Schema.Models;
using Quoin.Schema.Text;

namespace Quoin.Content.Migrations.Planning;

/// <summary>Decides which of a new schema's models and fields are the stored ones, by name and by <c>renamedFrom</c>.</summary>
internal sealed class SchemaMatcher(StoredSchema inForce)
{
    private long nextId = inForce.Ids.NextId;
    private readonly List<Blocker> conflicts = [];

    public static (SchemaIds Ids, List<Blocker> Conflicts) Match(StoredSchema stored, CompiledSchema schema)
    {
        var matcher = new SchemaMatcher(stored);
        return (matcher.MatchModels(stored.Ids.Models, schema), matcher.conflicts);
    }

    private SchemaIds MatchModels(Dictionary<string, ModelIds> stored, CompiledSchema schema)
    {
        var formerNames = FormerNames(
            [.. schema.Models.Select(model => (model.Name, model.RenamedFrom))],
            stored,
            ids => ids.RenamedFrom,
            owner: null
        );
        var models = new Dictionary<string, ModelIds>();
        foreach (var model in schema.Models)
        {
            var known = formerNames.TryGetValue(model.Name, out var former) ? stored[former] : null;
            models[model.Name] = new ModelIds(
                known?.Id ?? nextId++,
                model.IsStored ? known?.Table ?? nextId++ : null,
                model.RenamedFrom ?? known?.RenamedFrom,
                MatchFields(Continuable(known?.Fields ?? [], inForce.Schema.Find(former ?? ""), model), model)
            );
        }
        return new SchemaIds(nextId, models);
    }

    /// <summary>A field that is wrapped in a nested value of its own name, or unwrapped from one, is a new field with a move.</summary>
    private static Dictionary<string, FieldIds> Continuable(Dictionary<string, FieldIds> stored, Model? old, Model model)
    {
        bool IsRewrapped(Field field) =>
            (old?.Find(field.Name)?.Type, field.Type) switch
            {
                (null, _) or (NestedType, NestedType) => false,
                (NestedType, _) => field.MovedFrom?.StartsWith($"{field.Name}.", StringComparison.Ordinal) == true,
                (_, NestedType nested) => nested.Model.Fields.Any(inner => inner.MovedFrom == $"{Field.Owner}.{field.Name}"),
                _ => false,
            };

        return model.Fields.Any(IsRewrapped)
            ? stored.Where(pair => model.Find(pair.Key) is not { } field || !IsRewrapped(field)).ToDictionary()
            : stored;
    }

    private Dictionary<string, FieldIds> MatchFields(Dictionary<string, FieldIds> stored, Model model)
    {
        var formerNames = FormerNames(
            [.. model.Fields.Select(field => (field.Name, field.RenamedFrom))],
            stored,
            ids => ids.RenamedFrom,
            model.Name
        );
        return model.Fields.ToDictionary(
            field => field.Name,
            field =>
            {
                var known = formerNames.TryGetValue(field.Name, out var former) ? stored[former] : null;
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
        List<(string Name, string? Marker)> wanted,
        Dictionary<string, T> stored,
        Func<T, string?> recordedMarker,
        string? owner
    )
    {
        var wantedNames = wanted.Select(item => item.Name).ToHashSet();
        var holders = stored.ToLookup(pair => recordedMarker(pair.Value), pair => pair.Key);

        // A marker is spent once it is recorded on this name. It is also spent when its holder is gone, for then someone
        // has renamed the holder again and left the old marker, which would now take a newer field's data.
        bool IsSpent(string name, string marker) =>
            holders[marker].Any(holder => holder == name || (!wantedNames.Contains(holder) && !stored.ContainsKey(name)));

        var claimants = new Dictionary<string, string>();
        foreach (var (name, marker) in wanted)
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
