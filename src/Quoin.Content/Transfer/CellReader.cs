using System.Text.Json.Nodes;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Content.Transfer;

/// <summary>Turns a cell into its field's value. How the file writes dates and decimals is learnt from all of its cells first.</summary>
/// <param name="isExport">Quoin wrote the file, so its text is exact and an empty required cell means "".</param>
internal sealed class CellReader(ImportOptions options, char separator, bool isExport)
{
    private static readonly string[] Yes =
    [
        "true",
        "yes",
        "y",
        "1",
        "x",
        "on",
        "wahr",
        "ja",
        "vrai",
        "oui",
        "verdadero",
        "sí",
        "si",
        "vero",
        "waar",
    ];
    private static readonly string[] No = ["false", "no", "n", "0", "off", "falsch", "nein", "faux", "non", "falso", "onwaar", "nee"];

    private readonly HashSet<(DateOrder Order, bool IsDotted)> dateOrders = [];
    private readonly HashSet<DecimalMark> decimalMarks = [];

    private DecimalMark? DecimalMark => options.Decimal ?? (decimalMarks.Count == 1 ? decimalMarks.First() : null);

    public static bool HasConventions(FieldType type) => type.Primitive is Scalar.DateTime or Scalar.Int or Scalar.Float;

    public void Observe(string cell, Field? field)
    {
        if (field?.Type.Primitive == Scalar.DateTime && DateSpellings.OrderShownBy(Trim(cell)) is { } order)
            dateOrders.Add((order, DateSpellings.IsDotted(Trim(cell))));
        else if (field?.Type.Primitive is Scalar.Int or Scalar.Float && NumberSpellings.MarkShownBy(Trim(cell)) is { } mark)
            decimalMarks.Add(mark);
    }

    public (JsonNode? Value, string? Problem) Read(string cell, Field field)
    {
        cell = FormulaGuard.Unprotect(cell);
        if (field.Type.IsText && isExport)
            return (cell.Length > 0 || (field.IsRequired && !SystemFields.All.Contains(field.Name)) ? cell : null, null);
        return Trim(cell).Length == 0 ? (null, null) : Read(cell, field.Type);
    }

    private static string Trim(string cell) => cell.Trim().Trim('\u200B', '\uFEFF', '\u001A');

    /// <summary>A date with slashes says nothing about those with dots, which came from somewhere else.</summary>
    private DateOrder? DateOrderFor(string text) =>
        options.DateOrder
        ?? (dateOrders.Where(shown => shown.IsDotted == DateSpellings.IsDotted(text)).ToList() is [var only] ? only.Order : null);

    private (JsonNode?, string?) Read(string cell, FieldType type)
    {
        var text = Trim(cell);
        switch (type.Primitive)
        {
            case Scalar.String when type.IsText:
                return (cell.Replace("\r\n", "\n").Replace('\r', '\n'), null);
            case Scalar.String:
                var words = type.Alternatives.OfType<LiteralType>().Select(literal => (string)literal.Value).ToList();
                return (
                    words.Find(word => word == cell)
                        ?? (words.FindAll(word => word.Equals(text, StringComparison.OrdinalIgnoreCase)) is [var only] ? only : text),
                    null
                );
            case Scalar.Boolean:
                var answer = text.ToLowerInvariant();
                return Yes.Contains(answer) || No.Contains(answer)
                    ? (Yes.Contains(answer), null)
                    : (null, $"{Wording.Quote(text)} is neither yes nor no. Write true or false.");
            case Scalar.Int or Scalar.Float:
                // Where commas separate the cells, 1.234 is a fraction, unless the field takes none.
                var isFraction = separator == ',' && !text.Contains(',') && decimalMarks.Count == 0 && type.Primitive == Scalar.Float;
                return NumberSpellings.Read(text, DecimalMark ?? (isFraction ? Transfer.DecimalMark.Dot : null));
            case Scalar.DateTime:
                return DateSpellings.Read(text, DateOrderFor(text));
            default:
                return ReadStructured(text, type);
        }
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
                && type.Alternatives.Any(member => member.Primitive == Scalar.String || member == ScalarType.Json)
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
        && NumberSpellings.Read(text, options.Decimal ?? Transfer.DecimalMark.Comma).Value is not null
        && (item.Primitive == Scalar.Float || NumberSpellings.MarkShownBy(text) is null);
}
