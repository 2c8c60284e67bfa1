using Quoin.Schema.Diagnostics;
using Quoin.Schema.Models;
using Quoin.Schema.Text;

namespace Quoin.Schema.Binding;

/// <summary>Finds models of which no value can be written, because each one needs another of itself.</summary>
internal static class EndlessModels
{
    public static void Check(List<DeclaredModel> declared)
    {
        var depths = ShallowestDepths(declared.Select(model => model.Model));
        var declarations = declared.ToDictionary(model => model.Model);
        var visited = new HashSet<Model>();
        foreach (var start in declarations.Keys.Where(model => !depths.ContainsKey(model)))
        {
            // Following what an endless model needs always leads into a cycle; only the cycle is at fault.
            var path = new List<(Model Model, Field Field)>();
            var model = start;
            while (visited.Add(model))
            {
                var field = model.Fields.First(field => Needs(field) is [_, ..] needs && !needs.Exists(depths.ContainsKey));
                path.Add((model, field));
                model = Needs(field)[0];
            }

            if (path.FindIndex(step => step.Model == model) is >= 0 and var cycleStart)
            {
                var steps = path[cycleStart..].Select(step => Wording.Excerpt($"{step.Model.Name}.{step.Field.Name}"));
                declarations[model].Report.NeverEnds(declarations[model].Name.Span, model.Name, Wording.List(steps, "and", most: 6));
            }
        }
    }

    /// <summary>For each model that can end, how many levels of models its smallest value has.</summary>
    public static Dictionary<Model, int> ShallowestDepths(IEnumerable<Model> models)
    {
        var unmet = new Dictionary<Model, HashSet<Field>>();
        var depths = new Dictionary<Model, int>();
        var waits = new List<Wait>();
        foreach (var model in models)
        {
            var fields = unmet[model] = [.. model.Fields.Where(field => field.IsMandatory && Needs(field).Count > 0)];
            waits.AddRange(fields.SelectMany(field => Needs(field).Select(need => new Wait(need, model, field))));
            if (fields.Count == 0)
                depths[model] = 1;
        }

        var waiting = waits.ToLookup(wait => wait.Need);
        var ended = new Queue<Model>(depths.Keys);
        while (ended.TryDequeue(out var done))
        {
            foreach (var (_, model, field) in waiting[done])
            {
                if (unmet[model].Remove(field) && unmet[model].Count == 0)
                {
                    depths[model] = depths[done] + 1;
                    ended.Enqueue(model);
                }
            }
        }
        return depths;
    }

    /// <summary>The models of which the field needs any one; empty when it can do without.</summary>
    private static List<Model> Needs(Field field)
    {
        if (!field.IsMandatory)
            return [];

        var options = field
            .Type.Alternatives.SelectMany(member =>
                member is ListType list && field.Constraints.MinItems > 0 ? list.Item.Alternatives : [member]
            )
            .Select(member =>
                member switch
                {
                    NestedType nested => nested.Model,
                    ReferenceType reference => reference.Target,
                    _ => null,
                }
            )
            .ToList();
        return options.Contains(null) ? [] : [.. options.OfType<Model>()];
    }

    private sealed record Wait(Model Need, Model Model, Field Field);
}
