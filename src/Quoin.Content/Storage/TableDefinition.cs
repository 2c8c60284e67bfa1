using Quoin.Schema.Scalars;

namespace Quoin.Content.Storage;

internal readonly record struct TableColumn(string Name, ColumnType Type);

internal enum InBackups
{
    Copied,

    /// <summary>Rows that were made for the empty store stay, beside those that a restore brings.</summary>
    Merged,

    /// <summary>It is derived from other tables, or is not worth keeping.</summary>
    LeftOut,
}

/// <summary>A table apart from any engine, so that one description serves both engines and the backup format.</summary>
internal sealed record TableDefinition(string Name, string Key, params TableColumn[] Columns)
{
    public IReadOnlyList<string> Indexes { get; init; } = [];

    /// <summary>Its rows are narrow, so SQLite should keep them inside the primary key.</summary>
    public bool IsNarrow { get; init; }

    public InBackups InBackups { get; init; }

    /// <summary>The first store format that has it. An older store or backup gets it empty.</summary>
    public long SinceFormat { get; init; } = 1;

    /// <summary>An older store has its indexes made anew.</summary>
    public long IndexesSinceFormat { get; init; } = 1;

    public string ColumnList => string.Join(", ", Columns.Select(column => column.Name));

    public string Placeholders => string.Join(", ", Columns.Select((_, i) => $"${i + 1}"));

    public string Insert => field ??= $"INSERT INTO {Name} ({ColumnList}) VALUES ({Placeholders})";

    /// <summary>Passes over a row that collides with another, which would otherwise abort the transaction.</summary>
    public string InsertUnlessTaken => field ??= $"{Insert} ON CONFLICT DO NOTHING";

    public async Task CreateAsync(Session session)
    {
        var columns = string.Join(", ", Columns.Select(column => $"{column.Name} {session.Dialect.TypeName(column.Type)}"));
        await session.ExecuteAsync(
            $"CREATE TABLE {Name} ({columns}, PRIMARY KEY ({Key})){(IsNarrow ? session.Dialect.KeyedTableOptions : "")}"
        );
        await IndexAsync(session);
    }

    public async Task ReindexAsync(Session session)
    {
        for (var number = 1; number <= Indexes.Count; number++)
            await session.ExecuteAsync($"DROP INDEX IF EXISTS {Name}_{number}");
        await IndexAsync(session);
    }

    private async Task IndexAsync(Session session)
    {
        foreach (var (i, index) in Indexes.Index())
            await session.ExecuteAsync($"CREATE INDEX {Name}_{i + 1} ON {Name} {index}");
    }
}
