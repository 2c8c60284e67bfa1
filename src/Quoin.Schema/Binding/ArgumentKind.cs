using System.Text.Json.Nodes;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;
using Quoin.Schema.Syntax;

namespace Quoin.Schema.Binding;

/// <summary>The one argument that a built-in attribute takes.</summary>
internal sealed record ArgumentKind(string Description, string Example, Func<JsonNode, bool> Accepts)
{
    public static readonly ArgumentKind Flag = new("true or false", "true", value => value.AsBoolean() is not null) { IsSwitch = true };
    public static readonly ArgumentKind Index = FlagOr("natural");
    public static readonly ArgumentKind Unique = FlagOr("insensitive");
    public static readonly ArgumentKind Words = new("a few words in quotes", "\"…\"", value => !string.IsNullOrWhiteSpace(value.AsText()));
    public static readonly ArgumentKind FieldName = new("a field's name in quotes", "\"title\"", value =>
        value.AsText() is { Length: > 0 }
    );
    public static readonly ArgumentKind Text = new("a string", "\"…\"", value => value.AsText() is not null);
    public static readonly ArgumentKind SitePath = new("a path in quotes", "\"/blog/{slug}\"", value => value.AsText() is not null);
    public static readonly ArgumentKind Number = new("a number", "10", value => value.AsNumber() is not null);
    public static readonly ArgumentKind Condition = new("a condition", "kind == \"paid\"", _ => false);
    public static readonly ArgumentKind Value = new("a value", "…", _ => true);

    public static readonly ArgumentKind Count = new("a whole number from 0 up", "10", value =>
        value.AsNumber() is >= 0 and <= int.MaxValue and var number && Math.Floor(number) == number
    );

    public static readonly ArgumentKind Bytes = new("a number of bytes", "5000000", Count.Accepts);

    public static readonly ArgumentKind Files = new("media types or extensions in quotes", "\"image/*, .pdf\"", value =>
        value.AsText() is { } accept && FileTypes.AreValid(accept)
    );

    public static readonly ArgumentKind Name = new("a name in quotes", "\"Name\"", value =>
        value.AsText() is { Length: > 0 } name && name.All(c => Lexer.IsNamePart(c) || c == '-')
    );

    public static readonly ArgumentKind FormerField = new(
        "a name in quotes, or \"nested.name\" or \"^.name\" for a move",
        "\"name\"",
        value =>
            value.AsText()?.Split('.') switch
            {
                [var name] => Name.Accepts(name),
                [var holder, var name] => (holder == Field.Owner || Name.Accepts(holder)) && Name.Accepts(name),
                _ => false,
            }
    );

    public static readonly ArgumentKind DeleteRule = new("\"restrict\", \"unset\" or \"cascade\"", "\"cascade\"", value =>
        value.AsText() is "restrict" or "unset" or "cascade"
    )
    {
        Choices = ["restrict", "unset", "cascade"],
    };

    public static readonly ArgumentKind Occasion = new("\"publish\"", "\"publish\"", value => value.AsText() is "publish")
    {
        Choices = ["publish"],
    };

    /// <summary>Without an argument, the attribute is on.</summary>
    public bool IsSwitch { get; private init; }

    /// <summary>The types that a switch suits when it is given its word.</summary>
    public TypeRule? WordFits { get; private init; }

    /// <summary>The strings that it takes, where there are only a few.</summary>
    public IReadOnlyList<string> Choices { get; private init; } = [];

    private static ArgumentKind FlagOr(string word) =>
        new($"true, false or \"{word}\"", "true", value => value.AsBoolean() is not null || value.AsText() == word)
        {
            IsSwitch = true,
            Choices = [word],
            WordFits = new TypeRule($"single texts, when it is \"{word}\"", type => type.Primitive?.IsText == true),
        };
}
