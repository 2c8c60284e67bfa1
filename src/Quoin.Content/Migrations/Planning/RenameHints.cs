using Quoin.Schema.Models;
using Quoin.Schema.Text;

namespace Quoin.Content.Migrations.Planning;

/// <summary>Spots a removal and an addition that were probably meant as a rename. It only ever advises.</summary>
internal static class RenameHints
{
    public static string ForField(Field removed, Model model, Correspondence correspondence)
    {
        var added = model.Fields.Where(field => correspondence.Before(field) is null).ToList();
        var sameType = added.FindAll(field => new TypeChange(removed.Type, field.Type, correspondence).Conversion is null);
        var closest = Spelling.Closest(removed.Name, added.Select(field => field.Name));
        var position = correspondence.Before(model)?.Fields.TakeWhile(field => field != removed).Count();

        var likely = added.Find(field => field.Name == closest)
            ?? sameType.Find(field => field == model.Fields.ElementAtOrDefault(position ?? -1))
            ?? sameType.FirstOrDefault();
        if (likely is null)
            return "";

        var type = likely.Type + (likely.IsNullable ? "?" : "");
        return Advice(
            likely.Name,
            model.Dialect == Dialect.Laizy
                ? $"{likely.Name}: {type} {{ renamedFrom: \"{removed.Name}\" }}"
                : $"{likely.Name} {type} @renamedFrom(\"{removed.Name}\")"
        );
    }

    public static string ForModel(Model removed, Correspondence correspondence)
    {
        int Shared(Model model) => model.Fields.Count(field => removed.Find(field.RenamedFrom ?? field.Name) is not null);
        var likely = correspondence
            .To.Schema.Models.Where(model => correspondence.Before(model) is null && model.Kind == removed.Kind)
            .Where(model => 2 * Shared(model) >= Math.Max(1, removed.Fields.Count))
            .MaxBy(Shared);
        return likely is null ? "" : Advice(likely.Name, $"model {likely.Name} @renamedFrom(\"{removed.Name}\")");
    }

    private static string Advice(string name, string line) => $". This looks like a rename to {name}. To keep the data, write: {line}";
}
