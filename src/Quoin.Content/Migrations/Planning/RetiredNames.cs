using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema.Models;

namespace Quoin.Content.Migrations.Planning;

/// <summary>The earlier schemas that had a name which a new schema brings back, as far back as the last purge.</summary>
/// <param name="Schemas">Latest first.</param>
/// <param name="Undone">The ids that were made by a sync which has been undone.</param>
internal sealed record RetiredNames(IReadOnlyList<StoredSchema> Schemas, HashSet<long> Undone)
{
    public static readonly RetiredNames None = new([], []);

    /// <param name="matched">The new schema's ids, where nothing is revived.</param>
    public static async Task<RetiredNames> LoadAsync(Session session, StoredSchema inForce, SchemaIds matched)
    {
        bool IsNew(long id) => id >= inForce.Ids.NextId;

        var wanting = matched
            .Models.Where(model => IsNew(model.Value.Id) || model.Value.Fields.Values.Any(field => IsNew(field.Id)))
            .ToList();
        if (wanting.Count == 0 || inForce.Version < 2)
            return None;

        var (lastVersions, firstVersions, needed) = (new Dictionary<long, long>(), new Dictionary<long, long>(), new SortedSet<long>());
        await foreach (var (version, kind, ids) in SyncLog.IdsAsync(session))
        {
            foreach (var id in ids.Models.Values.SelectMany(model => model.Fields.Values.Select(field => field.Id).Append(model.Id)))
                lastVersions.TryAdd(id, version);

            // It may have gone on under another name after it had this one.
            foreach (var id in version == inForce.Version ? [] : Namesakes(wanting, ids, IsNew))
            {
                if (!firstVersions.ContainsKey(id))
                    needed.UnionWith([version, lastVersions[id]]);
                firstVersions[id] = version;
            }

            if (kind == SyncRecord.Purge)
                break;
        }

        if (needed.Count == 0)
            return None;

        var schemas = new List<StoredSchema>();
        foreach (var version in needed.Reverse())
            schemas.Add(await SyncLog.LoadAsync(session, version));
        var lineage = SyncRecord
            .Lineage(inForce.Version, (await SyncLog.ListAsync(session)).ToDictionary(sync => sync.Version))
            .ToHashSet();
        return new RetiredNames(schemas, [.. firstVersions.Keys.Where(id => !lineage.Contains(firstVersions[id]))]);
    }

    /// <param name="taken">The ids that go on under some name anyway. The one that is found joins them.</param>
    public Retired<ModelIds>? Find(Model model, HashSet<long> taken) =>
        Choose(
            from past in Schemas
            where past.Schema.Find(model.Name) is { } old && (old.Kind, old.IsStored) == (model.Kind, model.IsStored)
            let ids = past.Ids.Models[model.Name]
            let last = Schemas.First(later => later.Ids.Models.Values.Any(known => known.Id == ids.Id))
            where last.Ids.Models.Values.Any(known => (known.Id, known.Table) == (ids.Id, ids.Table))
            select new Retired<ModelIds>(ids.Id, ids, last.Version),
            taken
        );

    /// <inheritdoc cref="Find(Model, HashSet{long})"/>
    public Retired<FieldIds>? Find(Field field, long modelId, long? table, HashSet<long> taken) =>
        Choose(
            from past in Schemas
            from owner in past.Ids.Models
            where (owner.Value.Id, owner.Value.Table) == (modelId, table)
            where past.Schema.Find(owner.Key)?.Find(field.Name) is { } old && HaveOneType(old, field)
            let ids = owner.Value.Fields[field.Name]
            let last = LastStateOf(ids, field)
            where last is not null
            select last,
            taken
        );

    /// <summary>The ids that an earlier schema had under the names of new models and fields.</summary>
    private static IEnumerable<long> Namesakes(List<KeyValuePair<string, ModelIds>> wanting, SchemaIds earlier, Predicate<long> isNew)
    {
        var byId = earlier.Models.Values.ToDictionary(model => model.Id);
        foreach (var (name, model) in wanting)
        {
            if ((isNew(model.Id) ? earlier.Models.GetValueOrDefault(name) : byId.GetValueOrDefault(model.Id)) is not { } past)
                continue;
            if (isNew(model.Id))
                yield return past.Id;
            foreach (var field in past.Fields.Where(field => model.Fields.TryGetValue(field.Key, out var wanted) && isNew(wanted.Id)))
                yield return field.Value.Id;
        }
    }

    /// <summary>Null where it had another type by then.</summary>
    private Retired<FieldIds>? LastStateOf(FieldIds named, Field wanted)
    {
        var states =
            from schema in Schemas
            from model in schema.Schema.Models
            from field in model.Fields
            let ids = schema.Ids.Models[model.Name].Fields[field.Name]
            where ids.Id == named.Id
            select HaveOneType(field, wanted) ? new Retired<FieldIds>(ids.Id, named with { Column = ids.Column }, schema.Version) : null;
        return states.First();
    }

    /// <summary>A reference and a nested model are spelt alike.</summary>
    private static bool HaveOneType(Field old, Field field) =>
        $"{old.Type}" == $"{field.Type}" && Cell.TypeFor(old.Type) == Cell.TypeFor(field.Type);

    /// <summary>The latest, except that whoever forgot to revive and undid that sync wants what was there before it.</summary>
    private Retired<T>? Choose<T>(IEnumerable<Retired<T>> latestFirst, HashSet<long> taken)
    {
        var free = latestFirst.DistinctBy(retired => retired.Id).Where(retired => !taken.Contains(retired.Id)).ToList();
        var chosen = free.Find(retired => !Undone.Contains(retired.Id)) ?? free.LastOrDefault();
        return chosen is not null && taken.Add(chosen.Id) ? chosen : null;
    }
}

/// <summary>A model or field as the last schema that had it knew it.</summary>
internal sealed record Retired<T>(long Id, T Ids, long Version);
