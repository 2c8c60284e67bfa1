using System.Text.Json.Nodes;

namespace Quoin.Schema.Notations;

/// <summary>How one file writes dates and decimals: as the user said, or else as its cells show.</summary>
/// <param name="separator">What stands between its cells.</param>
internal sealed class FileConventions(DateOrder? givenOrder, DecimalMark? givenMark, char separator)
{
    private readonly HashSet<(DateOrder Order, bool IsDotted)> shownOrders = [];
    private readonly HashSet<DecimalMark> shownMarks = [];

    public void ObserveDate(string text)
    {
        if (DateSpellings.OrderShownBy(text) is { } order)
            shownOrders.Add((order, DateSpellings.IsDotted(text)));
    }

    public void ObserveNumber(string text)
    {
        if (NumberSpellings.MarkShownBy(text) is { } mark)
            shownMarks.Add(mark);
    }

    public (JsonNode? Value, string? Problem) ReadDate(string text) => DateSpellings.Read(text, givenOrder ?? ShownOrderFor(text));

    public (JsonNode? Value, string? Problem) ReadNumber(string text, bool takesFractions) =>
        NumberSpellings.Read(text, givenMark ?? ShownMarkFor(text, takesFractions));

    /// <summary>A date with slashes says nothing about those with dots, which came from somewhere else.</summary>
    private DateOrder? ShownOrderFor(string text)
    {
        var alike = shownOrders.Where(shown => shown.IsDotted == DateSpellings.IsDotted(text)).ToList();
        return alike is [var only] ? only.Order : null;
    }

    private DecimalMark? ShownMarkFor(string text, bool takesFractions)
    {
        if (shownMarks.Count == 1)
            return shownMarks.First();

        // Where commas separate the cells, 1.234 is a fraction, unless the field takes none.
        var isFraction = takesFractions && shownMarks.Count == 0 && separator == ',' && !text.Contains(',');
        return isFraction ? DecimalMark.Dot : null;
    }
}
