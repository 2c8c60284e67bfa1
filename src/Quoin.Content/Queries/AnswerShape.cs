using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Scalars;
using Quoin.Schema.Text;

namespace Quoin.Content.Queries;

/// <summary>
/// The paths of <c>select</c> and <c>include</c>, merged by their common starts. A reference that a path goes through is
/// expanded, and a field that one goes through is shown.
/// </summary>
internal sealed class AnswerShape
{
    private static readonly AnswerShape Whole = new();

    private static readonly Field[] AssetFields = [.. AssetScalar.IncludedKeys.Select(key => new Field(key, ScalarType.Json))];

    private readonly HashSet<string> named = [];
    private bool leavesOut;

    /// <summary>It was also selected by itself.</summary>
    private bool isWhole;

    public Dictionary<string, AnswerShape> Inner { get; } = [];

    /// <summary>An Image or a File here is expanded. Where the name also stands for a reference or a nested value, only that is entered.</summary>
    public bool ExpandsAssets { get; private set; }

    public bool ShowsAll => named.Count == 0 || (isWhole && !leavesOut);

    public static AnswerShape Parse(Model model, EntryQuery query)
    {
        if (query is { Select.Count: 0, Include.Count: 0 })
            return Whole;
        if (query.Include.Count > Limits.FilterTerms)
            throw BadQuery.At("include", "too_many_terms", $"Include at most {Limits.FilterTerms} paths.");
        if (query.Select.Count > Limits.SelectedPaths)
            throw BadQuery.At("select", "too_many_terms", $"Select at most {Limits.SelectedPaths:N0} fields.");

        var root = new AnswerShape();
        foreach (var path in query.Include)
            root.Include(model, StepsOf(path, "include", Limits.IncludeDepth));
        foreach (var path in query.Select)
            root.Select(model, StepsOf(path[0] == '-' ? path[1..] : path, "select", Limits.IncludeDepth + 1), isLeftOut: path[0] == '-');
        foreach (var path in query.Select.Where(path => path[0] != '-'))
            root.Find(path.Split('.'))?.isWhole = true;
        return root;
    }

    public bool Shows(string name) =>
        ShowsAll || name == SystemFields.TypeTag || Inner.ContainsKey(name) || named.Contains(name) != leavesOut;

    public void Narrow(JsonObject value, string? alwaysShown = null)
    {
        if (ShowsAll)
            return;
        foreach (var name in value.Select(pair => pair.Key).Where(name => name != alwaysShown && !Shows(name)).ToList())
            value.Remove(name);
    }

    private static string[] StepsOf(string path, string place, int most) =>
        path.Split('.', most + 1) is var steps && steps.Length <= most
            ? steps
            : throw BadQuery.At(
                place,
                "too_deep",
                $"A path has at most {most} steps, and {Wording.Quote(path)} has {path.Count('.') + 1}."
            );

    private static List<FieldType> Require(List<Field> fields, string name, List<FieldType> owners, string place, string kind)
    {
        if (fields.Exists(field => field.Name == name))
            return [.. fields.Where(field => field.Name == name).Select(field => field.Type)];

        var models = Wording.List(owners.SelectMany(owner => owner.Models()).Select(model => model.Name).Distinct());
        var message =
            fields.Count == 0 && models.Length == 0
                ? $"{Wording.List(owners.Select(owner => $"{owner}").Distinct())} has no fields, so there is no {Wording.Quote(name)} in it."
                : $"{models} has no {kind} {Wording.Quote(name)}. {Spelling.Suggest(name, fields.Select(field => field.Name).Distinct())}";
        throw BadQuery.At(place, "unknown_field", message);
    }

    private static List<Field> FieldsIn(List<FieldType> types)
    {
        var isEntry = types.Exists(type => type.Leaves().Any(leaf => leaf is ReferenceType));
        return
        [
            .. types.SelectMany(type => type.Models()).Distinct().SelectMany(model => model.FieldsAndInverses),
            .. isEntry ? Collection.SystemColumns.Select(column => column.Field) : [],
            .. AreAssets(types) ? AssetFields : [],
        ];
    }

    private static bool IsAsset(FieldType type) => type is ScalarType { Kind.IsAsset: true };

    private static bool AreAssets(List<FieldType> types) =>
        types.SelectMany(type => type.Leaves()).ToList() is var leaves
        && leaves.Exists(IsAsset)
        && !leaves.Exists(leaf => leaf.Holder is not null);

    private void Include(Model model, string[] steps)
    {
        var (shape, types) = (this, (List<FieldType>)[new ReferenceType(model)]);
        foreach (var step in steps)
        {
            var linking = FieldsIn(types).FindAll(field => field.Type.Reachable().Any(type => type is ReferenceType || IsAsset(type)));
            types = Require(
                linking,
                step,
                types,
                "include",
                linking.Exists(field => field.Type.Leaves().Any(IsAsset)) ? "reference or file" : "reference"
            );
            shape = shape.Enter(step, types);
        }
    }

    private void Select(Model model, string[] steps, bool isLeftOut)
    {
        var (shape, types) = (this, (List<FieldType>)[new ReferenceType(model)]);
        foreach (var (i, step) in steps.Index())
        {
            var isLast = i == steps.Length - 1;
            var isInverse = types.SelectMany(type => type.Models()).Any(owner => owner.FindInverse(step) is not null);
            if (isInverse && isLast && !isLeftOut && !shape.Inner.ContainsKey(step))
                throw BadQuery.At("select", "not_included", $"{step} is an inverse. Include it, or select its fields, as in {step}.id.");
            if (!isLast || step != SystemFields.TypeTag)
                types = Require(FieldsIn(types), step, types, "select", "field");
            if (isLast || !isLeftOut)
                shape.Name(step, isLeftOut);
            shape = isLast ? shape : shape.Enter(step, types);
        }
    }

    private void Name(string name, bool isLeftOut)
    {
        if (named.Count > 0 && leavesOut != isLeftOut)
            throw BadQuery.At("select", "mixed_selection", "Either name the fields to show, or those to leave out with a \"-\".");
        leavesOut = isLeftOut;
        named.Add(name);
    }

    private AnswerShape Enter(string name, List<FieldType> types) =>
        Inner.TryGetValue(name, out var inner) ? inner : Inner[name] = new AnswerShape { ExpandsAssets = AreAssets(types) };

    private AnswerShape? Find(string[] steps) => steps.Aggregate((AnswerShape?)this, (shape, step) => shape?.Inner.GetValueOrDefault(step));
}
