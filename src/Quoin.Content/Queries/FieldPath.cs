using Quoin.Content.Catalog;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Text;

namespace Quoin.Content.Queries;

/// <summary>The way from a value to the fields that a dotted path names. A union makes it fork.</summary>
internal abstract record PathStep
{
    public bool CrossesList => this is EachItem or EachReferrer or AllReferrers || Following.Any(step => step.CrossesList);

    /// <summary>The fields at its ends.</summary>
    public IEnumerable<Field> Ends => this is Arrival arrival ? [arrival.Field] : Following.SelectMany(step => step.Ends);

    private IEnumerable<PathStep> Following =>
        this switch
        {
            IntoNested nested => [nested.Next],
            IntoEntry entry => [entry.Next],
            EachItem item => [item.Next],
            EachReferrer each => [each.Next],
            AllReferrers all => [all.Next],
            Fork fork => fork.Ways,
            _ => [],
        };

    public sealed record Arrival(Field Field) : PathStep;

    /// <param name="Tags">The members of a union that have the field; null where the value can be only one model.</param>
    public sealed record IntoNested(IReadOnlyList<string>? Tags, string Name, PathStep Next) : PathStep;

    public sealed record IntoEntry(Collection Target, Column Column, PathStep Next) : PathStep;

    public sealed record EachItem(PathStep Next) : PathStep;

    /// <summary>From an entry's id to the entries whose column refers to it.</summary>
    public sealed record EachReferrer(Column Through, IntoEntry Next) : PathStep;

    /// <summary>From an entry's id to an inverse itself, as a list of ids.</summary>
    public sealed record AllReferrers(Referrers Referrers, Arrival Next) : PathStep;

    public sealed record Fork(IReadOnlyList<PathStep> Ways) : PathStep;
}

/// <summary>Checks a path such as <c>author.team.name</c> against the schema.</summary>
/// <param name="place">The part of the query that has it.</param>
internal sealed class FieldPath(StoredSchema schema, string path, string place)
{
    private static readonly Field Tag = new(SystemFields.TypeTag, ScalarType.String) { UnsetReads = UnsetReading.Null };

    private readonly string[] names = path.Split('.', Limits.PathSteps + 1);
    private int ends;

    public (Column Start, PathStep Way) From(Collection collection)
    {
        if (names.Length > Limits.PathSteps)
            throw Bad("too_deep", $"A path has at most {Limits.PathSteps} steps.");
        var start = collection.Model.FindInverse(names[0]) is null ? collection.Require(names[0], place) : Collection.IdColumn;
        return (start, InRow(collection, start, at: 0, references: 0));
    }

    /// <param name="column">The id, where the name is an inverse's.</param>
    private PathStep InRow(Collection collection, Column column, int at, int references)
    {
        if (collection.Model.FindInverse(names[at]) is not { } inverse)
            return After(column.Field, at + 1, references);

        var referrers = new Referrers(schema, inverse);
        return After(inverse.Field, at + 1, references) switch
        {
            PathStep.EachItem { Next: PathStep.IntoEntry entry } => new PathStep.EachReferrer(referrers.Through, entry),
            var end => new PathStep.AllReferrers(referrers, (PathStep.Arrival)end),
        };
    }

    private PathStep After(Field field, int next, int references)
    {
        if (next < names.Length)
            return Inside(field.Type, next, references) ?? throw NoWayOn(field, names[next]);
        return ++ends > Limits.FilterTerms
            ? throw Bad("too_many_terms", $"This path leads to more than {Limits.FilterTerms} fields, through the members of unions.")
            : new PathStep.Arrival(field);
    }

    /// <summary>Null where no value of the type has the field.</summary>
    private PathStep? Inside(FieldType type, int at, int references)
    {
        if (type.Alternatives.Contains(ScalarType.Json))
            throw Bad("unfilterable", $"{names[at - 1]} holds Json, whose keys and types the schema does not know. Give it a model.");

        List<PathStep> ways =
        [
            .. IntoNested(type, at, references),
            .. IntoEntries(type, at, references),
            .. type
                .Alternatives.OfType<ListType>()
                .Select(list => Inside(list.Item, at, references))
                .OfType<PathStep>()
                .Select(way => new PathStep.EachItem(way)),
        ];
        return ways switch
        {
            [] => null,
            [var only] => only,
            _ => new PathStep.Fork(ways),
        };
    }

    private IEnumerable<PathStep> IntoNested(FieldType type, int at, int references)
    {
        var isUnion = type is UnionType;
        var owners =
            from nested in type.Alternatives.OfType<NestedType>()
            let field = isUnion && names[at] == Tag.Name ? Tag : nested.Model.Find(names[at])
            where field is not null
            group (nested.Model, Field: field) by (field.Type, field.UnsetReads);
        return owners.Select(alike => new PathStep.IntoNested(
            isUnion ? [.. alike.Select(owner => owner.Model.Name)] : null,
            names[at],
            After(alike.First().Field, at + 1, references)
        ));
    }

    private IEnumerable<PathStep> IntoEntries(FieldType type, int at, int references)
    {
        foreach (var target in schema.TargetsOf(type))
        {
            if ((target.Model.FindInverse(names[at]) is null ? target.Find(names[at]) : Collection.IdColumn) is not { } column)
                continue;
            if (references == Limits.PathReferences)
                throw Bad("too_deep", $"A path goes through at most {Limits.PathReferences} references.");
            yield return new PathStep.IntoEntry(target, column, InRow(target, column, at, references + 1));
        }
    }

    private QuoinException NoWayOn(Field field, string name)
    {
        var models = field.Type.Models().ToList();
        if (models.Count == 0)
            return Bad("unfilterable", $"{field.Name} is {field.Type}, which has no fields.");

        var known = models.SelectMany(model => model.FieldsAndInverses).Select(member => member.Name).Distinct();
        return Bad(
            "unknown_field",
            $"{Wording.List(models.Select(model => model.Name))} has no field {Wording.Quote(name)}. {Spelling.Suggest(name, known)}"
        );
    }

    private QuoinException Bad(string code, string message) => BadQuery.At(place, code, message);
}
