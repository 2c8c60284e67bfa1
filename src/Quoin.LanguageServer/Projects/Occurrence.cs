using Quoin.Schema.Models;
using Quoin.Schema.Syntax;
using Quoin.Schema.Text;

namespace Quoin.LanguageServer.Projects;

internal enum SymbolKind
{
    Type,
    Field,
    Function,
    Attribute,
    Renderer,
}

/// <param name="Owner">A field's model.</param>
internal readonly record struct Symbol(SymbolKind Kind, string Name, string? Owner = null);

/// <summary>A place where a name is declared or used.</summary>
/// <param name="Node">The declaration, or the use.</param>
/// <param name="Holder">The model or field that it is written on.</param>
internal sealed record Occurrence(Symbol Symbol, SourceFile File, TextSpan Span, SyntaxNode Node, bool IsDeclaration, Symbol Holder)
{
    public static List<Occurrence> In(FileSyntax file, CompiledSchema schema)
    {
        var found = new List<Occurrence>();
        void Walk(SyntaxNode node, string? model, Symbol holder)
        {
            Symbol Add(SymbolKind kind, Token? name, bool declares = false)
            {
                var symbol = new Symbol(kind, name?.Value ?? "", kind == SymbolKind.Field ? model : null);
                if (name is not null)
                    found.Add(new Occurrence(symbol, file.Source, name.Span, node, declares, holder));
                return symbol;
            }

            switch (node)
            {
                case DeclarationSyntax declaration:
                    var kind = node switch
                    {
                        FunctionSyntax => SymbolKind.Function,
                        AttributeDeclarationSyntax => SymbolKind.Attribute,
                        _ => SymbolKind.Type,
                    };
                    holder = Add(kind, declaration.Name, declares: true);
                    model = holder.Name;
                    break;
                case FieldSyntax field:
                    holder = Add(SymbolKind.Field, field.Name, declares: true);
                    break;
                case PipeSyntax pipe:
                    Add(SymbolKind.Function, pipe.Function);
                    holder = Add(SymbolKind.Field, pipe.Output, declares: true);
                    break;
                case TypeSyntax type:
                    Add(SymbolKind.Type, type.Name);
                    return;
                case AttributeSyntax attribute:
                    Add(SymbolKind.Attribute, attribute.Name);
                    if (
                        attribute is
                        {
                            Name.Value: "renderer" or "itemRenderer",
                            Arguments: [{ Value: LiteralSyntax { Token.Kind: TokenKind.String } name }]
                        }
                    )
                        Add(SymbolKind.Renderer, name.Token);
                    var on = holder.Kind == SymbolKind.Field ? holder.Name : null;
                    foreach (
                        var (owner, mentioned, span) in schema.Find(model ?? "") is { } within
                            ? FieldMentions.In(attribute, within, on, schema)
                            : []
                    )
                        found.Add(
                            new Occurrence(
                                new Symbol(SymbolKind.Field, mentioned, owner.Name),
                                file.Source,
                                span,
                                node,
                                IsDeclaration: false,
                                holder
                            )
                        );
                    return;
            }
            foreach (var child in node.Children)
            {
                if (child is SyntaxNode inner)
                    Walk(inner, model, holder);
            }
        }

        Walk(file, null, default);
        return found;
    }
}
