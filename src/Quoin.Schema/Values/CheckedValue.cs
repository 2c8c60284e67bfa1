using System.Text.Json.Nodes;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;

namespace Quoin.Schema.Values;

/// <summary>
/// A valid value, as its model's checks see it. Once it is stored or read, an unset field shows as 0, false or []. Where nothing
/// says which it was, a check fails only if it fails both ways, so that what was accepted once is accepted again.
/// </summary>
internal sealed record CheckedValue(Model Model, JsonObject Values)
{
    /// <summary>Each doubles the work. A check that reads more passes.</summary>
    private const int MostDoubts = 8;

    /// <summary>What the writer sent, where that tells a zero from an unset field.</summary>
    public JsonObject? Given { get; init; }

    /// <summary>An entry's system fields. With them, <see cref="Values"/> holds only those of its own fields that are set.</summary>
    public JsonObject? System { get; init; }

    public bool Breaks(Check check)
    {
        var doubts = check.Condition.Paths.Where(path => Read(path).IsInDoubt).Select(path => $"{path}").Distinct().ToList();
        bool FailsWith(int unset)
        {
            bool IsUnset(Expression.Path path) => doubts.IndexOf($"{path}") is >= 0 and var i && (unset >> i & 1) == 1;
            return new Evaluator(path => unset != 0 && IsUnset(path) ? null : Read(path).Value).Test(check.Condition) == false;
        }

        return doubts.Count <= MostDoubts && Enumerable.Range(0, 1 << doubts.Count).All(FailsWith);
    }

    /// <summary>For an entry as reads show it: the fields whose zero a check forbids, and which must therefore have been unset.</summary>
    public List<Field> ForbiddenZeros()
    {
        var asStored = this with { System = [] };
        var excused = Model.Checks.Where(check => asStored.Breaks(check) && !Breaks(check));
        var zeros = excused.SelectMany(check => check.Condition.Paths).Where(path => path.Names.Count == 1 && Read(path).IsInDoubt);
        return [.. zeros.SelectMany(path => path.FieldsIn(Model)).Distinct()];
    }

    private static JsonNode? At(JsonNode? owner, Expression.Path path) =>
        path.Names.Aggregate(owner, (value, name) => (value as JsonObject)?[name]);

    private (JsonNode? Value, bool IsInDoubt) Read(Expression.Path path)
    {
        if (Model.Find(path.Names[0]) is null)
            return (At(System, path), false);

        var (field, value) = (path.FieldsIn(Model).Last(), At(Values, path));
        if (field.TakesEmptyAsUnset && value.AsText() is "")
            return (null, false);

        var isExact = System is not null && path.Names.Count == 1;
        var mayBeUnset = !isExact && field is { IsRequired: false, Default: null } && value is not null;
        if (!mayBeUnset || !JsonNode.DeepEquals(value, field.UnsetValue()))
            return (value, false);
        return Given is null ? (value, true) : (At(Given, path) is null ? null : value, false);
    }
}
