namespace Quoin.Schema.Models;

/// <summary>A model's <c>@check</c>.</summary>
internal sealed class Check(Expression condition, string message)
{
    public const string Code = "check_failed";

    public Expression Condition { get; } = condition;
    public string Message { get; } = message;

    public Flaw Flaw => new(Code, Message);

    /// <summary>The path that a breach is reported at: the first that a writer can change. In "not this, or else that", it is that.</summary>
    public IReadOnlyList<string> PlaceIn(Model model)
    {
        var parts = Condition is Expression.Operation { Sign: "||" } either ? either.Operands.Reverse() : [Condition];
        return parts.SelectMany(part => part.Paths).FirstOrDefault(path => model.Find(path.Names[0]) is not null)?.Names ?? [];
    }

    /// <summary>Every field on the paths that it reads.</summary>
    public IEnumerable<Field> FieldsIn(Model model) => Condition.Paths.SelectMany(path => path.FieldsIn(model));
}
