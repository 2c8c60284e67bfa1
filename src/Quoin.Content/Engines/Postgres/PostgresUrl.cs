using Npgsql;
using Quoin.Schema;
using Quoin.Schema.Text;

namespace Quoin.Content.Engines.Postgres;

/// <summary>Reads the URLs that libpq and hosting services use. No message repeats the URL, since it holds a password.</summary>
internal static class PostgresUrl
{
    private const int DefaultPort = 5432;

    private static readonly Dictionary<string, string> Options = new(StringComparer.OrdinalIgnoreCase)
    {
        ["host"] = "Host",
        ["port"] = "Port",
        ["user"] = "Username",
        ["password"] = "Password",
        ["dbname"] = "Database",
        ["sslmode"] = "SSL Mode",
        ["sslrootcert"] = "Root Certificate",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["channel_binding"] = "Channel Binding",
        ["connect_timeout"] = "Timeout",
        ["application_name"] = "Application Name",
        ["options"] = "Options",
        ["schema"] = "Search Path",
        ["connection_limit"] = "Maximum Pool Size",
    };

    public static NpgsqlConnectionStringBuilder Parse(string text)
    {
        if (text.Split("://")[0] is var scheme and not ("postgres" or "postgresql"))
            throw Bad($"starts with {Wording.Quote(scheme + "://")}. Give a file's path for SQLite, or a postgres:// URL.");
        if (!Uri.TryCreate(text, UriKind.Absolute, out var url) || url.Fragment.Length > 0)
            throw Bad(
                "is not a URL like postgres://user:password@host:5432/database. In a password, write @ as %40, # as %23 and / as %2F."
            );

        var user = url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToList();
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = url.Host.Length > 0 ? url.IdnHost : "localhost",
            Port = url.Port > 0 ? url.Port : DefaultPort,
            Username = user[0].Length > 0 ? user[0] : null,
            Password = user.ElementAtOrDefault(1),
            Database = url.AbsolutePath.Length > 1 ? Uri.UnescapeDataString(url.AbsolutePath[1..]) : null,
            ApplicationName = "quoin",
            MaxPoolSize = 20,
            MaxAutoPrepare = 128,
            AutoPrepareMinUsages = 2,
            NoResetOnClose = true,
            GssEncryptionMode = GssEncryptionMode.Disable,
            // Building an index takes as long as it takes. Waiting for a lock has a limit of its own.
            CommandTimeout = 0,
            TcpKeepAlive = true,
        };

        var pairs = url.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries);
        foreach (var pair in pairs)
        {
            var option = pair.Split('=', 2);
            Set(settings, option[0], Uri.UnescapeDataString(option.ElementAtOrDefault(1) ?? ""));
        }
        return settings;
    }

    private static void Set(NpgsqlConnectionStringBuilder settings, string name, string value)
    {
        if (!Options.TryGetValue(name, out var keyword))
            throw Bad($"has the unknown option {Wording.Quote(name)}. {Spelling.Suggest(name, Options.Keys)}");
        try
        {
            settings[keyword] = keyword == "SSL Mode" ? value.Replace("-", "") : value;
        }
        catch (ArgumentException)
        {
            throw Bad($"has a value for {name} that PostgreSQL does not know.");
        }
    }

    private static QuoinException Bad(string problem) => new(Failure.BadRequest, "bad_setting", $"QUOIN_DATABASE {problem}");
}
