using Quoin.Schema.Diagnostics;
using Quoin.Schema.Models;
using Quoin.Schema.Syntax;
using Quoin.Schema.Text;

namespace Quoin.Schema.Binding;

internal sealed record DeclaredUnion(Union Union, UnionSyntax Syntax, Reporter Report);

/// <summary>Gives unions their members, leaving out any that would make spreading them out endless or too deep.</summary>
internal sealed class UnionBinder(Dictionary<Union, DeclaredUnion> declared, Scope scope)
{
    private const int InProgress = -1;

    private readonly Dictionary<Union, int> heights = [];

    public static void Bind(List<DeclaredUnion> unions, Scope scope)
    {
        var binder = new UnionBinder(unions.ToDictionary(union => union.Union), scope);
        foreach (var union in unions)
            binder.Bind(union, depth: 1);

        foreach (var (union, syntax, report) in unions)
        {
            if (
                union.Alternatives.OfType<ReferenceType>().FirstOrDefault() is { } reference
                && union.Alternatives.Any(member => member.IsText)
            )
                report.ReferenceBesideText(syntax.Name?.Span ?? syntax.Span, reference.Target.Name);
        }
    }

    /// <summary>Apart from the members, which the parameters of declared attributes need first.</summary>
    public static void BindLiteralAttributes(DeclaredUnion declaration, Scope scope)
    {
        foreach (var member in declaration.Syntax.Members.OfType<LiteralMemberSyntax>().Where(member => member.Attributes.Count > 0))
        {
            var attributes = new BoundAttributes(member.Attributes, AttributeTarget.Literal, null, scope, declaration.Report);
            if (Literals.ValueOf(member.Literal.Token) is not { } value)
                continue;

            var (notes, former) = (declaration.Union.Notes, attributes.Text("renamedFrom"));
            if (former is not null && value is not string)
                declaration.Report.AttributeDoesNotFit(
                    attributes.Span("renamedFrom"),
                    "renamedFrom",
                    $"{new LiteralType(value)}",
                    "it is for literals in quotes"
                );
            else if (former is not null && notes.Values.Any(note => note.RenamedFrom == former))
                declaration.Report.Contradiction(
                    attributes.Span("renamedFrom"),
                    $"two literals are renamed from {Wording.Quote(former)}",
                    "remove one of the markers"
                );
            notes[new LiteralType(value)] = new LiteralNote(attributes.Text("label"), former, attributes.Custom);
        }
    }

    /// <summary>Returns how many levels of unions this one spans.</summary>
    private int Bind(DeclaredUnion declaration, int depth)
    {
        var (union, syntax, report) = declaration;
        if (!heights.TryAdd(union, InProgress))
            return heights[union];

        var height = 1;
        var seen = new HashSet<FieldType>();
        foreach (var memberSyntax in syntax.Members)
        {
            var member = BindMember(memberSyntax, report);
            var innerHeight = member switch
            {
                UnionType inner when depth < Limits.SchemaNesting => Bind(declared[inner.Union], depth + 1),
                UnionType => Limits.SchemaNesting,
                _ => 0,
            };

            if (innerHeight == InProgress)
                report.UnionContainsItself(memberSyntax.Span, union.Name);
            else if (innerHeight >= Limits.SchemaNesting)
                report.NestedTooDeeply(memberSyntax.Span);
            else if (member is not null && !seen.Add(member))
                report.DuplicateMember(memberSyntax.Span, member.ToString());
            else if (member is not null)
                union.Members.Add(member);
            height = Math.Max(height, innerHeight < Limits.SchemaNesting ? innerHeight + 1 : 1);
        }
        return heights[union] = height;
    }

    private FieldType? BindMember(SyntaxNode syntax, Reporter report)
    {
        if (syntax is LiteralMemberSyntax { Literal: var literal })
            return literal.Token.IsMalformed || Literals.ValueOf(literal.Token) is not { } value ? null : new LiteralType(value);

        var type = (TypeSyntax)syntax;
        if (type.Question is { } question)
            report.OptionalNotAllowed(question.Span, "a union member");
        return scope.Resolve(type, report);
    }
}
