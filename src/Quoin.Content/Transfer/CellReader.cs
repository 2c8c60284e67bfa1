using System.Text.Json.Nodes;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Notations;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;
using Quoin.Schema.Text;

namespace Quoin.Content.Transfer;

/// <summary>Turns a cell into its field's value. How the file writes dates and decimals is learnt from all of its cells first.</summary>
/// <param name="isExport">Quoin wrote the file, so its text is exact and an empty required cell means "".</param>
internal sealed class CellReader(ImportOptions options, char separator, bool isExport)
{
    private readonly FileConventions conventions = new(options.DateOrder, options.Decimal, separator);

    public static bool HasConventions(FieldType type) => type.Scalar?.Observe is not null;

    public void Observe(string cell, Field? field) => field?.Type.Scalar?.Observe?.Invoke(conventions, Trim(cell));

    public (JsonNode? Value, string? Problem) Read(string cell, Field field)
    {
        cell = FormulaGuard.Unprotect(cell);
        if (isExport && field.Type.Primitive == KnownScalars.String && field.Type.Alternatives.Any(member => member.IsText))
            return (cell.Length > 0 || (field.IsRequired && !SystemFields.All.Contains(field.Name)) ? cell : null, null);
        return Trim(cell).Length == 0 ? (null, null) : Read(cell, field.Type);
    }

    private static string Trim(string cell) => cell.Trim().Trim('\u200B', '\uFEFF', '\u001A');

    private (JsonNode?, string?) Read(string cell, FieldType type)
    {
        var text = Trim(cell);
        if (type.Primitive is null)
            return ReadStructured(text, type);
        if (type is ScalarType { Kind: var scalar })
            return scalar.FromCell(scalar.IsText ? cell : text, conventions);
        return type.Primitive == KnownScalars.String ? (WordOf(cell, type), null) : type.Primitive.FromCell(text, conventions);
    }

    /// <summary>The union's word that the cell means, whatever its case; or else the cell's text.</summary>
    private static string WordOf(string cell, FieldType type)
    {
        var text = Trim(cell);
        var words = type.Alternatives.OfType<LiteralType>().Select(literal => (string)literal.Value).ToList();
        if (words.Contains(cell))
            return cell;
        return words.FindAll(word => word.Equals(text, StringComparison.OrdinalIgnoreCase)) is [var only] ? only : text;
    }

    /// <summary>JSON, or for a list of single values also "a, b, c".</summary>
    private (JsonNode?, string?) ReadStructured(string text, FieldType type)
    {
        if (type is ListType { Item: { Primitive: not null } item } && !text.StartsWith('['))
            return ReadList(text, item);

        try
        {
            return (JsonText.Parse(text, "The cell"), null);
        }
        catch (QuoinException malformed)
        {
            return
                text[0] is not ('{' or '[')
                && type.Alternatives.Any(member => member.Primitive == KnownScalars.String || member == ScalarType.Json)
                ? (text, null)
                : (null, malformed.Message);
        }
    }

    private (JsonNode?, string?) ReadList(string text, FieldType item)
    {
        var mark = "|;\n,".FirstOrDefault(text.Contains, '|');
        if (mark == ',' && CouldBeOneNumber(text, item))
        {
            if (options.Decimal is null)
                return (
                    null,
                    $"{Wording.Quote(text)} is ambiguous: it could be one number or two. "
                        + "Put | between items, or say which mark the decimals have with --decimal."
                );
            mark = '|';
        }

        if (text.AsSpan().Count(mark) >= Limits.JsonValues)
            return (null, $"The list has more than {Limits.JsonValues:N0} items.");

        var items = new JsonArray();
        foreach (var part in text.Split(mark, StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            var (value, problem) = Read(part, item);
            if (problem is not null)
                return (null, problem);
            items.Add(value);
        }
        return (items, null);
    }

    /// <summary>"1,5" may be one Float, and "1,500" one Int.</summary>
    private bool CouldBeOneNumber(string text, FieldType item) =>
        item.IsNumber
        && !text.Contains(' ')
        && NumberSpellings.Read(text, options.Decimal ?? DecimalMark.Comma).Value is not null
        && (item.Primitive == KnownScalars.Float || NumberSpellings.MarkShownBy(text) is null);
}
