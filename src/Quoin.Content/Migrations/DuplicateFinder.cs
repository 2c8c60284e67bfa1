using System.Security.Cryptography;
using System.Text;
using Quoin.Content.Catalog;
using Quoin.Content.Conversion;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;

namespace Quoin.Content.Migrations;

/// <summary>Finds the entries that would share a unique value. The values are not stored yet, so their digests go into a temporary table.</summary>
internal sealed class DuplicateFinder(Session session, List<ColumnChange> changes)
{
    private const int DigestLength = 32;
    private const string Digest = "substr(line, 1, 32)";

    private static readonly Flaw Shared = new(
        "not_unique",
        "It must be unique, and they share values. Give each its own value first, or delete all but one."
    );

    private readonly List<int> unique = [.. Enumerable.Range(0, changes.Count).Where(i => changes[i].Target.Field.IsUnique)];

    public async Task BeginAsync()
    {
        foreach (var i in unique)
            await session.ExecuteAsync($"CREATE TEMPORARY TABLE {TableOf(i)} (line {session.Dialect.TypeName(ColumnType.Text)})");
    }

    public async Task AddAsync(ConvertedBatch batch)
    {
        foreach (var i in unique)
        {
            var lines = batch
                .Ids.Zip(batch.Values[i])
                .Where(row => FieldIndexes.CanCollide(changes[i].Target.Field, row.Second))
                .Select(row => Line(row.First, row.Second));
            await session.ExecuteAsync($"INSERT INTO {TableOf(i)} {session.Dialect.Items("$1")}", CellList.OfText(lines));
        }
    }

    public async Task ReportAsync(Findings findings)
    {
        foreach (var i in unique)
        {
            var shared = $"FROM {TableOf(i)} WHERE {Digest} IN (SELECT {Digest} FROM {TableOf(i)} GROUP BY 1 HAVING count(*) > 1)";
            if (await session.NumberAsync($"SELECT count(*) {shared}") is > 0 and var count)
            {
                var effect = findings.Breach(changes[i].Target.Field, Shared);
                effect.Affected = count;
                var examples = await session.ListAsync(
                    rows => rows.Text(0)[DigestLength..].Split(' ', 2),
                    $"SELECT line {shared} ORDER BY line LIMIT {Findings.NamedEntries}"
                );
                foreach (var parts in examples)
                    effect.Examples.Add(new Example(parts[0], parts[1]));
            }
            await session.ExecuteAsync($"DROP TABLE {TableOf(i)}");
        }
    }

    private static string TableOf(int change) => $"quoin_candidates_{change}";

    /// <summary>The digest, the id, a space and the start of the value.</summary>
    private static string Line(string id, Cell cell)
    {
        var value = cell.ToJson();
        return $"{Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(JsonText.Write(value))), 0, DigestLength / 2)}{id} {MeasuredEffect.Show(value)}";
    }
}
