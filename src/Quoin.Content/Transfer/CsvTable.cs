using System.Text.Json.Nodes;
using CsvHelper;
using Quoin.Content.Catalog;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Text;

namespace Quoin.Content.Transfer;

/// <summary>A CSV file as people save it. The separator and the header row are those under which most cells name a field.</summary>
internal sealed class CsvTable(ImportFile file, Collection collection, ImportOptions options)
{
    private const int RowsAboveHeader = 30;

    private static readonly char[] Separators = [',', ';', '\t', '|'];
    private static readonly string[] TotalWords = ["total", "totals", "grandtotal", "sum", "summe", "gesamt", "totale", "totaal"];

    public IEnumerable<ImportRow> Rows()
    {
        var (separator, headerRow, header) = FindHeader();
        var columns = MatchColumns(header);
        IEnumerable<(long Number, string[] Cells)> Records() =>
            Read(separator, isStrict: true)
                .Where(record => record.Number > headerRow && !record.Cells.All(IsBlank) && !record.Cells.SequenceEqual(header))
                // A table that was pasted from a chat has a Markdown fence above it, and so one below.
                .Where(record => headerRow == 1 || record.Cells is not ["```"]);

        var isExport = columns.Contains(Collection.RevisionColumn);
        var cells = new CellReader(options, separator, isExport);
        if (columns.Any(column => column is { IsSystem: false } && CellReader.HasConventions(column.Field.Type)) || !isExport)
        {
            foreach (var (_, record) in Records())
                columns.Zip(record).ToList().ForEach(pair => cells.Observe(pair.Second, pair.First?.Field));
        }

        var (count, last) = (0L, (Number: 0L, Cells: Array.Empty<string>()));
        foreach (var (number, record) in Records())
        {
            (count, last) = (count + 1, (number, record));
            var (body, errors) = (new JsonObject(), new List<ValueError>());
            foreach (var (i, cell) in record.Index())
            {
                if (columns.ElementAtOrDefault(i) is { Field: var field })
                {
                    var (value, problem) = cells.Read(cell, field);
                    if (problem is null)
                        body[field.Name] = value;
                    else
                        errors.Add(new ValueError(field.Name, "unreadable_cell", problem));
                }
                else if (errors.Count < Limits.ReportedImportErrors && !IsBlank(cell) && IsBlank(header.ElementAtOrDefault(i) ?? ""))
                {
                    errors.Add(
                        new ValueError(
                            $"#{i + 1}",
                            "extra_cell",
                            $"{Wording.Quote(cell)} has no header above it. If a cell holds the separator, put it in quotes."
                        )
                    );
                }
            }
            yield return new ImportRow(number, body, errors, IsSpreadsheet: true);
        }
        if (!isExport && count > 1 && LooksLikeTotals(last.Cells))
            throw ImportFile.Unreadable(
                $"Row {last.Number} of {file.Name} looks like a row of totals. Delete it or, if it is an entry, move it up."
            );
    }

    private static bool LooksLikeTotals(string[] cells) =>
        cells.Where(cell => !IsBlank(cell)).ToList() is [var label, .. var sums]
        && TotalWords.Contains(Fold(label))
        && sums.TrueForAll(sum => sum.Any(char.IsAsciiDigit));

    private static bool IsBlank(string cell) => cell.All(c => TextDecoder.IsBlank(c) || c is '\u001A' or '\0');

    private static string Fold(string header) => string.Concat(header.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>The user's own fields come first, so "Status" is theirs where they have one.</summary>
    private Column? ColumnOf(string header) =>
        collection.Find(header.Trim())
        ?? (
            Fold(header) is { Length: > 0 } folded
                ? collection.AllColumns.FirstOrDefault(column => Fold(column.Field.Name) == folded)
                : null
        );

    private (char Separator, long Row, string[] Cells) FindHeader()
    {
        var best = Separators
            .SelectMany(separator =>
                Read(separator, isStrict: false)
                    .Take(RowsAboveHeader)
                    .Select(record => (Separator: separator, record.Number, record.Cells))
                    .ToList()
            )
            .Select(candidate => (Candidate: candidate, Named: candidate.Cells.Select(ColumnOf).OfType<Column>().Distinct().Count()))
            .DefaultIfEmpty()
            .MaxBy(scored => scored.Named);
        return best.Named > 0
            ? best.Candidate
            : throw ImportFile.Unreadable(
                $"{file.Name} has no header row that names fields of {collection.Name}, such as {Wording.List(collection.AllColumns.Select(column => column.Field.Name), most: 5)}."
            );
    }

    private List<Column?> MatchColumns(string[] header)
    {
        var columns = new List<Column?>();
        foreach (var name in header)
        {
            var isPassedOver = IsBlank(name) || name == SystemFields.TypeTag || options.Ignore.Any(ignored => Fold(ignored) == Fold(name));
            var column = isPassedOver
                ? null
                : ColumnOf(name)
                    ?? throw ImportFile.Unreadable(
                        $"The column {Wording.Quote(name)} of {file.Name} is no field of {collection.Name}. {Spelling.Suggest(name.Trim(), collection.Columns.Select(known => known.Field.Name))} "
                            + $"To leave it out, use --ignore {Wording.Quote(name.Trim())}."
                    );
            if (column is not null && columns.Contains(column))
                throw ImportFile.Unreadable($"Two columns of {file.Name} name the field {column.Field.Name}. Remove one.");
            columns.Add(column);
        }
        return columns;
    }

    /// <param name="isStrict">False while separators are being tried, when broken quoting only means a wrong guess.</param>
    private IEnumerable<(long Number, string[] Cells)> Read(char separator, bool isStrict)
    {
        var isBroken = false;
        using var text = file.OpenText();
        using var csv = CsvReader.Create(
            text,
            new CsvReaderOptions
            {
                Separator = separator,
                HasHeader = false,
                SkipEmptyLines = false,
                TrimWhitespace = true,
                WhitespaceCharacters = " ",
                MaxRecordSize = Limits.BodyBytes,
                // A quote inside a cell that has none around it, as in 5" nail, is plain text.
                OnMalformedRecord = record => isBroken |= record.Reason != CsvMalformedReason.StrayQuote,
            }
        );

        for (var number = 1L; ; number++)
        {
            string[]? cells;
            try
            {
                cells = csv.Read() ? [.. Enumerable.Range(0, csv.FieldCount).Select(i => csv.GetString(i))] : null;
            }
            catch (CsvFormatException)
            {
                (cells, isBroken) = (null, true);
            }

            if (isBroken && isStrict)
            {
                throw ImportFile.Unreadable(
                    $"Row {number} of {file.Name} has a quote that is not closed, text after a closing quote, "
                        + $"or more than {Limits.BodyBytes >> 20} MB. Write a quote inside a cell as \"\"."
                );
            }
            if (cells is null)
                yield break;
            yield return (number, cells);
        }
    }
}
