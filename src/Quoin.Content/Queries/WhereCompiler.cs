using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Queries;

/// <summary>Turns a <c>where</c> into a condition: the structure here, each field's operators in <see cref="FieldFilter"/>.</summary>
internal sealed class WhereCompiler(QueryScope scope, Arguments arguments)
{
    public const string Always = "1 = 1";
    public const string Never = "1 = 0";

    private readonly Collection collection = scope.Collection;
    private readonly PathSql paths = new(scope);
    private int terms;

    /// <inheritdoc cref="PathSql.CanStartFromTargets"/>
    public bool CanStartFromTargets => paths.CanStartFromTargets;

    /// <summary>Of the collection's own entries, not of those at the end of a path.</summary>
    public bool NamesStatus { get; private set; }

    public static string Join(string joiner, List<string> conditions) =>
        conditions switch
        {
            [] => joiner == "AND" ? Always : Never,
            [var only] => only,
            _ => $"({string.Join($" {joiner} ", conditions)})",
        };

    public string Compile(JsonNode? where) => Compile(where, ValuePath.Root.Field("where"), depth: 1);

    private string Compile(JsonNode? where, ValuePath path, int depth)
    {
        if (where is not JsonObject conditions)
            throw BadQuery.At(
                path.ToString(),
                "wrong_type",
                $"Expected an object such as {{\"title\": \"Hello\"}}, got {JsonText.Describe(where)}."
            );
        if (depth > Limits.FilterNesting)
            throw BadQuery.At("where", "too_deep", $"A filter is nested at most {Limits.FilterNesting} levels deep.");

        CountTerms(conditions.Count == 0 ? 1 : 0);
        return Join(
            "AND",
            [
                .. conditions.Select(pair =>
                    pair.Key is "AND" or "OR" or "NOT" && collection.Find(pair.Key) is null
                        ? CompileGroup(pair.Key, pair.Value, path.Field(pair.Key), depth)
                        : CompileField(pair.Key, pair.Value, path.Field(pair.Key))
                ),
            ]
        );
    }

    private string CompileGroup(string joiner, JsonNode? group, ValuePath path, int depth)
    {
        CountTerms(group is JsonArray { Count: 0 } ? 1 : 0);
        List<string> members = group is JsonArray list
            ? [.. list.Select((member, i) => Compile(member, path.Item(i), depth + 1))]
            : [Compile(group, path, depth + 1)];
        return joiner == "NOT" ? $"NOT ({Join("OR", members)})" : Join(joiner, members);
    }

    private string CompileField(string name, JsonNode? condition, ValuePath path)
    {
        NamesStatus |= name == SystemFields.Status;
        if (name == SystemFields.Changed && collection.Find(name) is null)
            return IsChanged(condition, path);
        if (!name.Contains('.') && collection.Model.FindInverse(name) is null)
            return Test(collection.Require(name, path.ToString()), condition, path);

        var (start, way) = new FieldPath(scope.Schema, name, path.ToString()).From(collection);
        var unfit = UnfitEnds(way, condition, path);
        var holdsForNone = FieldFilter.MatchesNothingness(condition);
        string TestEnd(Column end) =>
            !unfit.Contains(end.Field) ? Test(end, condition, path)
            : FieldFilter.OnlyExcludes(condition) ? Always
            : Never;

        // A path through single values that ends early reads as null, so only a value that fails can rule its entry out.
        return holdsForNone && !way.CrossesList
            ? $"NOT ({paths.Any(start, way, end => $"NOT ({TestEnd(end)})")})"
            : paths.Any(start, way, TestEnd);
    }

    private string IsChanged(JsonNode? condition, ValuePath path)
    {
        CountTerms(1);
        var isChanged = $"{collection.Table}.id IN ({scope.Lens.ChangedIds(collection)})";
        return condition.AsBoolean() switch
        {
            true => isChanged,
            false => $"NOT ({isChanged})",
            null => throw BadQuery.At(path.ToString(), "wrong_type", $"Expected true or false, got {JsonText.Describe(condition)}."),
        };
    }

    private string Test(Column column, JsonNode? condition, ValuePath path)
    {
        CountTerms(FieldFilter.OperatorsIn(condition)?.Count ?? 1);
        return new FieldFilter(column, scope.Dialect, arguments, path).Compile(condition);
    }

    /// <summary>Members of a union may give one name different types. A condition is a mistake only if it suits none of them.</summary>
    private HashSet<Field> UnfitEnds(PathStep way, JsonNode? condition, ValuePath path)
    {
        bool IsUnfit(Field end)
        {
            try
            {
                _ = new FieldFilter(new Column(end, "end", Column.Computed), scope.Dialect, new Arguments(), path).Compile(condition);
                return false;
            }
            catch (QuoinException)
            {
                return true;
            }
        }

        var ends = way.Ends.ToHashSet();
        var unfit = ends.Count > 1 ? ends.Where(IsUnfit).ToHashSet() : [];
        return unfit.Count == ends.Count ? [] : unfit;
    }

    private void CountTerms(int count)
    {
        if ((terms += count) > Limits.FilterTerms)
            throw BadQuery.At(
                "where",
                "too_many_terms",
                $"A filter has at most {Limits.FilterTerms} terms. Use \"in\" for a list of values."
            );
    }
}
