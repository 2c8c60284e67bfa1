using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Text;

namespace Quoin.Content.Queries;

/// <summary>The paths of an <c>include</c>, such as <c>author.team</c> or <c>blocks.post</c>, merged by their common starts.</summary>
internal sealed class IncludeTree
{
    public Dictionary<string, IncludeTree> Fields { get; } = [];

    public static IncludeTree Parse(Model model, IReadOnlyList<string> paths)
    {
        var root = new IncludeTree();

        if (paths.Count > Limits.FilterTerms)
            throw BadQuery.At("include", "too_many_terms", $"Include at most {Limits.FilterTerms} paths.");
        foreach (var path in paths)
            root.Add(model, path.Split('.'));
        return root;
    }

    private void Add(Model model, string[] steps)
    {
        if (steps.Length > Limits.IncludeDepth)
            throw BadQuery.At(
                "include",
                "too_deep",
                $"A path has at most {Limits.IncludeDepth} steps, and {Wording.Quote(string.Join('.', steps))} has {steps.Length}."
            );

        List<Model> models = [model];
        var tree = this;
        foreach (var step in steps)
        {
            var linking = models
                .SelectMany(owner => owner.Fields)
                .Where(field => field.Type.Reachable().Any(type => type is ReferenceType))
                .ToList();
            if (!linking.Exists(field => field.Name == step))
            {
                var owners = Wording.List(models.Select(owner => owner.Name));
                throw BadQuery.At(
                    "include",
                    "unknown_field",
                    $"{owners} has no reference {Wording.Quote(step)}. {Spelling.Suggest(step, linking.Select(field => field.Name).Distinct())}"
                );
            }

            models =
            [
                .. linking
                    .Where(field => field.Name == step)
                    .SelectMany(field => field.Type.Leaves())
                    .Select(leaf => (leaf as NestedType)?.Model ?? (leaf as ReferenceType)?.Target)
                    .OfType<Model>()
                    .Distinct(),
            ];
            tree = tree.Fields.TryGetValue(step, out var inner) ? inner : tree.Fields[step] = new IncludeTree();
        }
    }
}
