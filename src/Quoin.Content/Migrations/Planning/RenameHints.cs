using Quoin.Content.Conversion;
using Quoin.Schema.Models;
using Quoin.Schema.Text;

namespace Quoin.Content.Migrations.Planning;

/// <summary>Spots a removal and an addition that were probably meant as a rename. It only ever advises.</summary>
internal static class RenameHints
{
    public static string ForField(Field removed, Model model, Correspondence correspondence)
    {
        var added = model.Fields.Where(field => correspondence.Before(field) is null).ToList();
        if (!added.Exists(field => IsMisspelt(field.RenamedFrom, removed.Name)) && ForMove(removed, model, correspondence) is { } move)
            return move;
        var sameType = added.FindAll(field => new TypeChange(removed.Type, field.Type, correspondence).Conversion is null);
        var closest = Spelling.Closest(removed.Name, added.Select(field => field.Name));
        var position = correspondence.Before(model)?.Fields.TakeWhile(field => field != removed).Count();

        var likely = added.Find(field => IsMisspelt(field.RenamedFrom, removed.Name))
            ?? added.Find(field => field.Name == closest)
            ?? sameType.Find(field => field == model.Fields.ElementAtOrDefault(position ?? -1))
            ?? sameType.FirstOrDefault();
        if (likely is null)
            return "";

        var type = likely.Type + (likely.IsNullable ? "?" : "");
        return Advice(
            likely.Name,
            likely.RenamedFrom,
            model.Dialect == Dialect.Laizy
                ? $"{likely.Name}: {type} {{ renamedFrom: \"{removed.Name}\" }}"
                : $"{likely.Name} {type} @renamedFrom(\"{removed.Name}\")"
        );
    }

    public static string ForModel(Model removed, Correspondence correspondence)
    {
        int Shared(Model model) => model.Fields.Count(field => removed.Find(field.RenamedFrom ?? field.Name) is not null);
        var added = correspondence.To.Schema.Models.Where(model => correspondence.Before(model) is null && model.Kind == removed.Kind);
        var likely = added.FirstOrDefault(model => IsMisspelt(model.RenamedFrom, removed.Name))
            ?? added.Where(model => 2 * Shared(model) >= Math.Max(1, removed.Fields.Count)).MaxBy(Shared);
        return likely is null ? "" : Advice(likely.Name, likely.RenamedFrom, $"model {likely.Name} @renamedFrom(\"{removed.Name}\")");
    }

    public static string ForLiteral(TypeChange change) =>
        change is { RemovedMembers: [LiteralType { Value: string } removed], AddedMembers: [LiteralType { Value: string } added] }
            ? Advice($"{added}", marker: null, $"{added} @renamedFrom({removed})")
            : "";

    /// <summary>A field of the same name is new in a model that this one nests, or that nests this one.</summary>
    private static string? ForMove(Field removed, Model model, Correspondence correspondence)
    {
        bool HasGained(Model other) => other.Find(removed.Name) is { } field && correspondence.Before(field) is null;
        string Hint(Model target, string marker) =>
            $". This looks like a move to {target.Name}. To keep the data, give {removed.Name} there: renamedFrom: \"{marker}.{removed.Name}\"";

        if (model.Fields.Select(field => field.Type).OfType<NestedType>().FirstOrDefault(nested => HasGained(nested.Model)) is { } inner)
            return Hint(inner.Model, Field.Owner);

        var hints =
            from owner in correspondence.To.Schema.Models.Where(HasGained)
            from holder in owner.Fields
            where holder.Type == new NestedType(model)
            select Hint(owner, holder.Name);
        return hints.FirstOrDefault();
    }

    private static bool IsMisspelt(string? marker, string name) => marker is not null && Spelling.Closest(marker, [name]) is not null;

    private static string Advice(string name, string? marker, string line) =>
        $". This looks like a rename to {name}{(marker is null ? "" : $", whose renamedFrom says {Wording.Quote(marker)}")}. "
        + $"To keep the data, write: {line}";
}
