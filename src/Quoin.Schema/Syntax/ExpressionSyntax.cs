namespace Quoin.Schema.Syntax;

/// <summary>Names with dots between them. The last may be <c>length</c>.</summary>
internal sealed class PathSyntax(IReadOnlyList<Token> names) : ValueSyntax
{
    public IReadOnlyList<Token> Names { get; } = names;
}

/// <summary><c>!</c> has one operand, a comparison two, and <c>&amp;&amp;</c> and <c>||</c> as many as stand in a row.</summary>
internal sealed class OperationSyntax(Token sign, IReadOnlyList<ValueSyntax> operands) : ValueSyntax
{
    public Token Sign { get; } = sign;
    public IReadOnlyList<ValueSyntax> Operands { get; } = operands;
}

internal sealed class BracketSyntax(ValueSyntax inner) : ValueSyntax
{
    public ValueSyntax Inner { get; } = inner;
}
