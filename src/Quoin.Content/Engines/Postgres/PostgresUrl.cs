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
        ["connection_limit"] = "Maximum Pool Size",
        ["sslnegotiation"] = "SSL Negotiation",
        ["gssencmode"] = "GSS Encryption Mode",
    };

    /// <summary>Hosting services add these for their own statistics, or for other drivers.</summary>
    private static readonly string[] PassedOver = ["supa", "workaround", "pool_timeout", "statement_cache_size", "uselibpqcompat"];

    public static PostgresAddress Parse(string text)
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
            // A hosted database drops its connections when it goes to sleep, usually after five minutes.
            ConnectionIdleLifetime = 60,
            NoResetOnClose = true,
            GssEncryptionMode = GssEncryptionMode.Disable,
            // Building an index takes as long as it takes. Waiting for a lock has a limit of its own.
            CommandTimeout = 0,
            TcpKeepAlive = true,
        };

        var address = new PostgresAddress(settings);
        var pairs = url.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries);
        foreach (var pair in pairs)
        {
            var option = pair.Split('=', 2);
            Set(address, option[0], Uri.UnescapeDataString(option.ElementAtOrDefault(1) ?? ""));
        }
        SettleTls(settings);
        return address;
    }

    /// <summary>As libpq has it: the system's roots vouch for anyone's certificate, so they count only together with the host's name.</summary>
    private static void SettleTls(NpgsqlConnectionStringBuilder settings)
    {
        var hasMode = settings.SslMode != SslMode.Prefer;
        if (settings.RootCertificate == "system")
        {
            if (hasMode && settings.SslMode < SslMode.Require)
                throw Bad("has sslrootcert=system, which needs sslmode=verify-full.");
            (settings.RootCertificate, settings.SslMode) = (null, SslMode.VerifyFull);
        }
        if (settings.SslNegotiation != SslNegotiation.Direct || settings.SslMode >= SslMode.Require)
            return;
        settings.SslMode = hasMode ? throw Bad("has sslnegotiation=direct, which needs sslmode=require or more.") : SslMode.Require;
    }

    private static void Set(PostgresAddress address, string name, string value)
    {
        switch (name.ToLowerInvariant())
        {
            case "schema":
                address.Schema = value;
                break;
            case "pgbouncer":
                address.HasPooler = bool.TryParse(value, out var hasPooler)
                    ? hasPooler
                    : throw Bad("has a value for pgbouncer that is neither true nor false.");
                break;
            case var other when !PassedOver.Contains(other):
                Set(address.Settings, name, value);
                break;
        }
    }

    private static void Set(NpgsqlConnectionStringBuilder settings, string name, string value)
    {
        if (!Options.TryGetValue(name, out var keyword))
            throw Bad($"has the unknown option {Wording.Quote(name)}. {Spelling.Suggest(name, [.. Options.Keys, "schema", "pgbouncer"])}");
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
