using System.Text.Json.Nodes;
using Quoin.Schema.Models;

namespace Quoin.Content.Conversion;

/// <summary>Gives the value of a field of one object, or of one entry. Null where it is unset.</summary>
internal delegate JsonNode? FieldValues(Field field);

/// <summary>A field of an owner or, with a <paramref name="Holder"/>, a field of the single nested value that the holder has.</summary>
internal sealed record Slot(Field? Holder, Field Field)
{
    /// <summary>The owner's field that it is, or is in.</summary>
    public Field Top => Holder ?? Field;

    public JsonNode? In(FieldValues owner)
    {
        if (Holder is null)
            return owner(Field);
        return owner(Holder) is JsonObject nested ? ValueConverter.Stored(nested, Field) : null;
    }

    public override string ToString() => Holder is null ? Field.Name : $"{Holder.Name}.{Field.Name}";
}

/// <param name="IsCopy">The source stays, perhaps because other owners still need it.</param>
internal sealed record Move(Slot From, Slot To, bool IsCopy);

/// <summary>The values that go into or out of nested values between two schemas. A marker works only while its target is new.</summary>
internal sealed class Moves
{
    private static readonly List<Move> None = [];

    private readonly Correspondence correspondence;
    private readonly Dictionary<Model, List<Move>> byOwner = [];
    private readonly HashSet<Slot> sources = [];
    private readonly HashSet<Slot> targets = [];

    public Moves(Correspondence correspondence)
    {
        this.correspondence = correspondence;
        var marked = (correspondence.IsUndo ? correspondence.From : correspondence.To).Schema.Models;
        if (!correspondence.TakesBack && !marked.Any(model => model.Fields.Any(field => field.MovedFrom is not null)))
            return;

        foreach (var later in marked)
        {
            if (Earlier(later) is not { } earlier)
                continue;

            var moves = Outward(earlier, later)
                .Concat(Inward(earlier, later))
                .Concat(correspondence.TakesBack ? TakenBack(earlier, later) : [])
                .DistinctBy(move => move.To);
            if (correspondence.IsUndo)
                moves = moves
                    .Where(move => !move.IsCopy)
                    .Select(move => new Move(move.To, move.From, IsCopy: false))
                    .DistinctBy(move => move.To);
            var found = byOwner[correspondence.IsUndo ? earlier : later] = [.. moves];
            sources.UnionWith(found.Select(move => move.From));
            targets.UnionWith(found.Select(move => move.To));
        }
    }

    /// <summary>Those that go into a nested value which another move is making. One of the two would be lost.</summary>
    public IEnumerable<(Model Owner, Move Move)> Tangled =>
        from owner in byOwner
        from move in owner.Value
        where move.To.Holder is { } holder && targets.Any(target => target.Holder is not null && target.Field == holder)
        select (owner.Key, move);

    /// <param name="owner">A model of the next schema.</param>
    public List<Move> In(Model owner) => byOwner.GetValueOrDefault(owner, None);

    public bool Fills(Field? holder, Field next) => targets.Count > 0 && targets.Contains(new Slot(holder, next));

    /// <summary>Whether all that an old field holds goes on in other places.</summary>
    public bool Empties(Field? holder, Field old) =>
        sources.Count > 0
        && (
            sources.Contains(new Slot(holder, old))
            || (
                holder is null
                && old.Type is NestedType { Model.Fields: [_, ..] inner }
                && inner.All(field => sources.Contains(new Slot(old, field)))
            )
        );

    private T? Earlier<T>(T later)
        where T : class => correspondence.IsUndo ? correspondence.After(later) : correspondence.Before(later);

    private Field? Later(Field earlier) => correspondence.IsUndo ? correspondence.Before(earlier) : correspondence.After(earlier);

    private IEnumerable<Move> Outward(Model earlier, Model later)
    {
        foreach (var target in later.Fields.Where(field => Earlier(field) is null))
        {
            if (target.MovedFrom?.Split('.') is not [var holderName, var name])
                continue;

            var holder = earlier.Find(holderName) ?? (later.Find(holderName) is { } renamed ? Earlier(renamed) : null);
            if (holder?.Type is not NestedType nested || nested.Model.Find(name) is not { } source)
                continue;

            var stays = Later(source) is { } kept && Later(holder)?.Type is NestedType still && still.Model.Fields.Contains(kept);
            yield return new Move(new Slot(holder, source), new Slot(null, target), IsCopy: stays);
        }
    }

    private IEnumerable<Move> Inward(Model earlier, Model later)
    {
        foreach (var holder in later.Fields)
        {
            foreach (var target in (holder.Type as NestedType)?.Model.Fields ?? [])
            {
                if (target.MovedFrom?.Split('.') is not [Field.Owner, var name] || earlier.Find(name) is not { } source)
                    continue;

                // A model that has had the marker for a while may get a new owner, who gives the field up for it.
                var stays = Later(source) is not null;
                if (Earlier(target) is null || (Earlier(holder) is null && !stays))
                    yield return new Move(new Slot(null, source), new Slot(holder, target), IsCopy: stays);
            }
        }
    }

    /// <summary>A field that was moved goes, and the one that it came from returns.</summary>
    private IEnumerable<Move> TakenBack(Model earlier, Model later)
    {
        foreach (var field in earlier.Fields)
        {
            if (
                Later(field) is null
                && field.MovedFrom?.Split('.') is [var holderName, var innerName]
                && later.Find(holderName) is { Type: NestedType nested } holder
                && nested.Model.Find(innerName) is { } target
                && (Earlier(target) is null || Earlier(holder) is null)
            )
                yield return new Move(new Slot(null, field), new Slot(holder, target), IsCopy: false);

            foreach (
                var inner in (field.Type as NestedType)?.Model.Fields.Where(inner => Later(inner) is null || Later(field) is null) ?? []
            )
            {
                if (
                    inner.MovedFrom?.Split('.') is [Field.Owner, var name]
                    && later.Find(name) is { } returning
                    && Earlier(returning) is null
                )
                    yield return new Move(new Slot(field, inner), new Slot(null, returning), IsCopy: false);
            }
        }
    }
}
