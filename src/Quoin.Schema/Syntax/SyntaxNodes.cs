using Quoin.Schema.Text;

namespace Quoin.Schema.Syntax;

/// <summary>
/// A node's properties name its meaningful parts, and are null where the text lacks one. <see cref="Children"/> has
/// everything that the parser consumed for it, skipped tokens included.
/// </summary>
internal abstract class SyntaxNode : SyntaxElement
{
    public SyntaxElement[] Children { get; set; } = [];

    public override TextSpan Span => new(Children[0].Span.Start, Children[^1].Span.End);

    public IEnumerable<Token> Tokens() => Children.SelectMany(child => child is SyntaxNode node ? node.Tokens() : [(Token)child]);
}

internal sealed class FileSyntax(SourceFile source, IReadOnlyList<DeclarationSyntax> declarations) : SyntaxNode
{
    public SourceFile Source { get; } = source;

    public IReadOnlyList<DeclarationSyntax> Declarations { get; } = declarations;
}

internal abstract class DeclarationSyntax(Token? name) : SyntaxNode
{
    public Token? Name { get; } = name;
}

internal sealed class ModelSyntax(Token? name, IReadOnlyList<AttributeSyntax> attributes, IReadOnlyList<FieldSyntax> fields)
    : DeclarationSyntax(name)
{
    public IReadOnlyList<AttributeSyntax> Attributes { get; } = attributes;

    public IReadOnlyList<FieldSyntax> Fields { get; } = fields;
}

/// <summary>Each member is a <see cref="TypeSyntax"/> or a <see cref="LiteralMemberSyntax"/>.</summary>
internal sealed class UnionSyntax(Token? name, IReadOnlyList<SyntaxNode> members) : DeclarationSyntax(name)
{
    public IReadOnlyList<SyntaxNode> Members { get; } = members;
}

internal sealed class LiteralMemberSyntax(LiteralSyntax literal, IReadOnlyList<AttributeSyntax> attributes) : SyntaxNode
{
    public LiteralSyntax Literal { get; } = literal;
    public IReadOnlyList<AttributeSyntax> Attributes { get; } = attributes;
}

internal sealed class FunctionSyntax(Token? name, IReadOnlyList<ParameterSyntax> parameters, TypeSyntax? returnType)
    : DeclarationSyntax(name)
{
    public IReadOnlyList<ParameterSyntax> Parameters { get; } = parameters;

    public TypeSyntax? ReturnType { get; } = returnType;
}

internal sealed class AttributeDeclarationSyntax(Token? name, IReadOnlyList<ParameterSyntax> parameters) : DeclarationSyntax(name)
{
    public IReadOnlyList<ParameterSyntax> Parameters { get; } = parameters;
}

internal sealed class ParameterSyntax(Token name, TypeSyntax? type) : SyntaxNode
{
    public Token Name { get; } = name;

    public TypeSyntax? Type { get; } = type;
}

internal sealed class FieldSyntax(Token name, TypeSyntax? type, IReadOnlyList<AttributeSyntax> attributes, IReadOnlyList<PipeSyntax> pipes)
    : SyntaxNode
{
    public Token Name { get; } = name;

    public TypeSyntax? Type { get; } = type;

    public IReadOnlyList<AttributeSyntax> Attributes { get; } = attributes;

    public IReadOnlyList<PipeSyntax> Pipes { get; } = pipes;
}

internal sealed class PipeSyntax(Token? function, Token? output, IReadOnlyList<AttributeSyntax> attributes) : SyntaxNode
{
    public Token? Function { get; } = function;

    public Token? Output { get; } = output;

    public IReadOnlyList<AttributeSyntax> Attributes { get; } = attributes;
}

internal sealed class TypeSyntax(Token name, int listDepth, Token? question) : SyntaxNode
{
    public Token Name { get; } = name;

    public int ListDepth { get; } = listDepth;

    public Token? Question { get; } = question;
}

/// <summary>Either spelling: <c>@maxLength(200)</c>, or <c>maxLength: 200</c> between braces.</summary>
internal sealed class AttributeSyntax(Token name, IReadOnlyList<ArgumentSyntax> arguments, bool isBraced, bool isMalformed) : SyntaxNode
{
    public Token Name { get; } = name;

    public IReadOnlyList<ArgumentSyntax> Arguments { get; } = arguments;

    public bool IsBraced { get; } = isBraced;

    /// <summary>It holds a syntax error, so its arguments say nothing about what was meant.</summary>
    public bool IsMalformed { get; } = isMalformed;
}

internal sealed class ArgumentSyntax(Token? label, ValueSyntax value) : SyntaxNode
{
    public Token? Label { get; } = label;

    public ValueSyntax Value { get; } = value;
}

internal abstract class ValueSyntax : SyntaxNode;

/// <summary>A string, a number or a bare word. The binder decides whether the word is <c>true</c>, <c>false</c> or a mistake.</summary>
internal sealed class LiteralSyntax(Token token) : ValueSyntax
{
    public Token Token { get; } = token;
}

internal sealed class ListSyntax(IReadOnlyList<ValueSyntax> items) : ValueSyntax
{
    public IReadOnlyList<ValueSyntax> Items { get; } = items;
}
