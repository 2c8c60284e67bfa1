using Quoin.Schema.Models;
using Quoin.Schema.Text;

namespace Quoin.Content.Migrations.Planning;

/// <param name="Name">The constraint, as schemas spell it.</param>
/// <param name="Codes">What a value that breaks it is reported as.</param>
internal sealed record ConstraintChange(string Name, object? Old, object? Next, bool IsTighter, params string[] Codes)
{
    public static IEnumerable<ConstraintChange> Between(Field old, Field next)
    {
        var (a, b) = (old.Constraints, next.Constraints);
        ConstraintChange[] all =
        [
            new("unique", old.IsUnique ? true : null, next.IsUnique ? true : null, next.IsUnique, "not_unique"),
            new(
                "insensitive",
                old.IsUniqueInAnyCase ? true : null,
                next.IsUniqueInAnyCase ? true : null,
                next.IsUniqueInAnyCase,
                "not_unique"
            ),
            Least("minLength", a.MinLength, b.MinLength, "too_short"),
            Most("maxLength", a.MaxLength, b.MaxLength, "too_long"),
            Least("min", a.Min, b.Min, "too_small"),
            Most("max", a.Max, b.Max, "too_large"),
            new("pattern", a.Pattern?.Source, b.Pattern?.Source, b.Pattern is not null, "pattern_mismatch", "pattern_timeout"),
            Least("minItems", a.MinItems, b.MinItems, "too_few_items"),
            Most("maxItems", a.MaxItems, b.MaxItems, "too_many_items"),
            // These hold only for files that are put in from now on.
            new("accept", a.Accept, b.Accept, IsTighter: false),
            new("maxSize", a.MaxSize, b.MaxSize, IsTighter: false),
        ];
        return all.Where(change => !Equals(change.Old, change.Next));
    }

    public string Describe(string field) =>
        (Old, Next) switch
        {
            (null, true) when Name == "insensitive" => $"Count values of {field} that differ only in case as the same",
            (true, null) when Name == "insensitive" => $"Tell values of {field} apart by their case",
            (null, true) => $"Make {field} unique",
            (true, null) => $"Stop requiring {field} to be unique",
            (null, _) => $"Set {Name} of {field} to {Show(Next)}",
            (_, null) => $"Remove {Name} from {field}",
            _ => $"Change {Name} of {field} from {Show(Old)} to {Show(Next)}",
        };

    private string Show(object? value) =>
        value switch
        {
            string pattern when Name == "pattern" => $"/{Wording.Excerpt(pattern)}/",
            string text => Wording.Quote(text),
            _ => $"{value}",
        };

    private static ConstraintChange Least(string name, double? old, double? next, string code) =>
        new(name, old, next, next > (old ?? double.NegativeInfinity), code);

    private static ConstraintChange Most(string name, double? old, double? next, string code) =>
        new(name, old, next, next < (old ?? double.PositiveInfinity), code);
}
