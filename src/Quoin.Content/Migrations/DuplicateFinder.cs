using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Conversion;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;
using Quoin.Schema.Text;

namespace Quoin.Content.Migrations;

/// <summary>Finds the entries that would break unique rules. The values are not stored yet, so their digests go into a temporary table.</summary>
/// <param name="changes">They have every column of the rules.</param>
internal sealed class DuplicateFinder(Session session, IReadOnlyList<UniqueRule> rules, List<ColumnChange> changes)
{
    private const int DigestLength = 32;
    private const string Digest = "substr(line, 1, 32)";

    public async Task BeginAsync()
    {
        for (var i = 0; i < rules.Count; i++)
            await session.ExecuteAsync($"CREATE TEMPORARY TABLE {TableOf(i)} (line {session.Dialect.TypeName(ColumnType.Text)})");
    }

    public async Task AddAsync(ConvertedBatch batch)
    {
        foreach (var (i, rule) in rules.Index())
        {
            var columns = rule.Columns.Select(column => batch.Values[changes.FindIndex(change => change.Target == column)]).ToList();
            var lines = batch
                .Ids.Select((id, row) => (Id: id, Cells: columns.ConvertAll(cells => cells[row])))
                .Where(row => rule.CanCollide(row.Cells))
                .Select(row => Line(row.Id, row.Cells, rule));
            await session.ExecuteAsync($"INSERT INTO {TableOf(i)} {session.Dialect.Items("$1")}", CellList.OfText(lines));
        }
    }

    /// <summary>Entries without values break no rule but a singleton's.</summary>
    public Task AddValuelessAsync(List<string> ids) =>
        AddAsync(new ConvertedBatch(ids, [.. changes.Select(_ => ids.ConvertAll(_ => default(Cell)))], Differs: []));

    public async Task ReportAsync(Findings findings)
    {
        foreach (var (i, rule) in rules.Index())
        {
            var shared = $"FROM {TableOf(i)} WHERE {Digest} IN (SELECT {Digest} FROM {TableOf(i)} GROUP BY 1 HAVING count(*) > 1)";
            if (await session.NumberAsync($"SELECT count(*) {shared}") is > 0 and var count)
            {
                var effect = findings.Breach(rule.Source, new Flaw(rule.Code, AdviceOn(rule)));
                effect.Affected = count;
                var examples = await session.ListAsync(
                    rows => rows.Text(0)[DigestLength..].Split(' ', 2),
                    $"SELECT line {shared} ORDER BY line LIMIT {Findings.NamedEntries}"
                );
                foreach (var parts in examples)
                    effect.Examples.Add(new Example(parts[0], rule.Columns is [] ? null : parts[1]));
            }

            await session.ExecuteAsync($"DROP TABLE {TableOf(i)}");
        }
    }

    private static string AdviceOn(UniqueRule rule) =>
        rule.Columns switch
        {
            [] => "A singleton has at most one entry. Delete all but one first.",
            [_] => "It must be unique, and they share values. Give each its own value first, or delete all but one.",
            var all =>
                $"They share their {Wording.List(all.Select(column => column.Field.Name), "and")}. Change one of these first, or delete all but one.",
        };

    private static string TableOf(int rule) => $"quoin_candidates_{rule}";

    /// <summary>The digest, the id, a space and the start of the value.</summary>
    private static string Line(string id, List<Cell> cells, UniqueRule rule)
    {
        var value = cells is [var only] ? only.ToJson() : new JsonArray([.. cells.Select(cell => cell.ToJson())]);
        var compared = rule.IgnoresCase ? CaseFolding.Fold(value.AsText() ?? "") : JsonText.Write(value);
        return $"{Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(compared)), 0, DigestLength / 2)}{id} {MeasuredEffect.Show(value)}";
    }
}
