using System.Text.Json.Nodes;
using Quoin.Schema.Primitives;

namespace Quoin.Cli.Output;

/// <summary>Results go to standard output and everything else to standard error. Colour and questions need a terminal.</summary>
internal static class Terminal
{
    public static bool IsInteractive => !Console.IsInputRedirected && !Console.IsErrorRedirected;

    public static bool IsAnimated => !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public static bool ColoursNotes => IsAnimated && WantsColour;

    public static bool ColoursResults => !Console.IsOutputRedirected && ColoursNotes;

    private static bool WantsColour => string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));

    public static void Result(string text) => Console.Out.Write(text + "\n");

    public static void Result(JsonNode json) => Result(JsonText.Write(json, indented: true));

    public static void Note(string text) => Console.Error.Write(text + "\n");

    public static void Warn(string text) => Note($"{Paint("warning", Colour.Yellow, ColoursNotes)}: {text}");

    public static void Error(string text) => Note($"{Paint("error", Colour.Red, ColoursNotes)}: {text}");

    public static bool Confirm(string question)
    {
        Console.Error.Write($"{question} [y/N] ");
        return Console.ReadLine()?.Trim().ToLowerInvariant() is "y" or "yes";
    }

    public static string Paint(string text, Colour colour, bool isOn) =>
        isOn && colour != Colour.None ? $"\e[{(int)colour}m{text}\e[0m" : text;

    /// <summary>Columns that line up. The last is never wrapped, so a line to copy from it stays whole.</summary>
    public static string Table(IReadOnlyList<string[]> rows, Func<int, int, Colour>? colourOf = null)
    {
        var widths = Enumerable.Range(0, rows[0].Length).Select(i => rows.Max(row => row[i].Length)).ToList();
        return string.Join(
            '\n',
            rows.Select(
                (row, r) =>
                    string.Join(
                            "  ",
                            row.Select(
                                (cell, c) =>
                                    Paint(
                                        c == row.Length - 1 ? cell : cell.PadRight(widths[c]),
                                        r == 0 ? Colour.Dim : colourOf?.Invoke(r, c) ?? Colour.None,
                                        ColoursResults
                                    )
                            )
                        )
                        .TrimEnd()
            )
        );
    }
}

internal enum Colour
{
    None = 0,
    Bold = 1,
    Dim = 2,
    Red = 31,
    Green = 32,
    Yellow = 33,
}
