using Npgsql;

namespace Quoin.Content.Engines.Postgres;

/// <summary>What a postgres:// URL says. A class, since a record would print the password.</summary>
internal sealed class PostgresAddress(NpgsqlConnectionStringBuilder settings)
{
    public NpgsqlConnectionStringBuilder Settings => settings;

    /// <summary>The search path, or empty. It is set by a statement, since a pooler refuses it among a connection's options.</summary>
    public string Schema { get; set; } = "";

    /// <summary>Null where it is to be found out.</summary>
    public bool? HasPooler { get; set; }

    public string Description => $"postgres://{settings.Host}:{settings.Port}/{settings.Database}";

    /// <summary>For SET, which takes no parameter. As in a search path, a name without quotes is in lower case.</summary>
    public string QuotedSchemas =>
        string.Join(
            ", ",
            Schema
                .Split(',', StringSplitOptions.TrimEntries)
                .Select(name => name is ['"', .. var exact, '"'] ? Quoted(exact.Replace("\"\"", "\"")) : Quoted(name.ToLowerInvariant()))
        );

    private static string Quoted(string name) => $"\"{name.Replace("\"", "\"\"")}\"";
}
