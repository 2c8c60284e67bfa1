using Quoin.Content.Conversion;
using Quoin.Schema.Models;
using Quoin.Schema.Text;

namespace Quoin.Content.Migrations.Planning;

/// <summary>Puts moves into words, and says which additions and removals they stand for.</summary>
internal sealed class MoveSteps(Correspondence correspondence, Findings findings)
{
    private readonly List<Move> all = [.. correspondence.To.Schema.Models.SelectMany(correspondence.Moves.In)];

    public IEnumerable<PlanStep> Of(Model owner) => correspondence.Moves.In(owner).Select(move => StepOf(move, owner));

    public IEnumerable<Blocker> Blockers() =>
        from tangled in correspondence.Moves.Tangled
        let description = $"{tangled.Move.From} cannot move into {tangled.Move.To.Holder?.Name} while that is moved itself. Do this in two syncs."
        select new Blocker(tangled.Owner.Name, tangled.Move.From.Top.Name, "tangled_move", description, 0, []);

    /// <summary>The markers on new fields that move nothing.</summary>
    public IEnumerable<string> Idle() =>
        from model in correspondence.To.Schema.Models
        from field in model.Fields
        where field.MovedFrom is not null && correspondence.Before(field) is null && !all.Exists(move => move.To.Field == field)
        where !correspondence.IsUndo && correspondence.From.Version > 0 && correspondence.RevivedFrom(field) is null
        select $"{model.Name}.{field.Name} starts empty: the database has nothing at its renamedFrom {Wording.Quote(field.MovedFrom ?? "")}. "
            + "A move goes into or out of a single nested value, and not a list or a union.";

    public bool ExplainsAdding(Field field) => all.Exists(move => move.To.Field == field) && !findings.BlocksFill(field);

    /// <summary>A nested model may be used in other places too, where the field's values have nowhere to go.</summary>
    public bool ExplainsRemoving(Field field) =>
        correspondence.Moves.Empties(null, field)
        || (all.Exists(move => move.From.Field == field) && findings.Of(field, Aspect.Removal).Lost == 0);

    private PlanStep StepOf(Move move, Model owner)
    {
        var (old, next) = (move.From.Field, move.To.Field);
        var type = new TypeChange(old.Type, next.Type, correspondence);
        var converted = findings.Of(next, Aspect.Conversion);
        var impact = type switch
        {
            _ when findings.Blocks(next) => Impact.Blocked,
            { RemovedMembers.Count: > 0 } => converted.Lost > 0 ? Impact.Destructive : Impact.Warning,
            _ => type.Conversion ?? (next.IsMandatory && findings.Of(next, Aspect.Fill).Affected > 0 ? Impact.Warning : Impact.Safe),
        };

        var conversion = type.CanAlterValues ? $", converting it from {old.Type} to {next.Type}" : "";
        return new PlanStep(
            "move_field",
            owner.Name,
            move.To.Top.Name,
            impact,
            $"{(move.IsCopy ? "Copy" : "Move")} {move.From} to {move.To}{conversion}"
        )
        {
            Affected = findings.Of(move.To, Aspect.Move).Affected,
            Lost = converted.Lost,
            Examples = converted.Examples,
        };
    }
}
