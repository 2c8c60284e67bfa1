using Quoin.Content.Storage;
using static Quoin.Schema.Scalars.ColumnType;

namespace Quoin.Content.Catalog;

/// <summary>Quoin's own tables. Changing one needs a new format version and a step in <see cref="StoreFormat"/>.</summary>
internal static class SystemTables
{
    /// <summary>One row: the format of the store, and the sync whose schema is in force.</summary>
    public static readonly TableDefinition State = new("quoin_state", "format", new("format", Integer), new("schema_version", Integer));

    public static readonly TableDefinition Syncs = new(
        "quoin_syncs",
        "version",
        new("version", Integer),
        new("kind", Text),
        new("applied_at", Timestamp),
        new("actor", Text),
        new("undo_target", Integer),
        new("operations", Json),
        new("compiled", Json),
        new("ids", Json),
        new("sources", Json)
    );

    /// <summary>Every table of entries, live or retired.</summary>
    public static readonly TableDefinition Tables = new("quoin_tables", "id", new("id", Integer), new("label", Text));

    /// <summary>Every column of those tables, live or retired. The label is the field's name when the column was made.</summary>
    public static readonly TableDefinition Columns = new(
        "quoin_columns",
        "id",
        new("id", Integer),
        new("table_id", Integer),
        new("type", Text),
        new("label", Text)
    );

    /// <summary>The views that Quoin made, so that it never drops one of the user's.</summary>
    public static readonly TableDefinition Views = new("quoin_views", "name", new("name", Text), new("definition", Text));

    /// <summary>
    /// An entry's values after each write, as the schema of that <c>version</c> names them. Where <c>data</c> is null, see
    /// <see cref="Entries.RowRevisions"/>.
    /// </summary>
    public static readonly TableDefinition Revisions = new(
        "quoin_revisions",
        "entry_id, rev",
        new("entry_id", Text),
        new("rev", Integer),
        new("table_id", Integer),
        new("version", Integer),
        new("action", Text),
        new("actor", Text),
        new("written_at", Timestamp),
        new("created_at", Timestamp),
        new("status", Text),
        new("data", Json)
    )
    {
        Indexes = ["(table_id, written_at) WHERE action = 'delete'"],
    };

    /// <summary>Unpublished changes. <c>fields</c> maps a field's id to the revision that holds its unpublished value.</summary>
    public static readonly TableDefinition Drafts = new(
        "quoin_drafts",
        "entry_id",
        new("entry_id", Text),
        new("rev", Integer),
        new("updated_at", Timestamp),
        new("fields", Json)
    );

    /// <summary>Who refers to whom, so that a delete need not read every list and nested value.</summary>
    public static readonly TableDefinition Links = new(
        "quoin_links",
        "target_id, column_id, source_id",
        new("target_id", Text),
        new("column_id", Integer),
        new("source_id", Text)
    )
    {
        IsNarrow = true,
        Indexes = ["(source_id)"],
    };

    /// <summary>The outbox of webhooks, and their log. <c>due_at</c> is null once there is nothing more to try.</summary>
    public static readonly TableDefinition Deliveries = new(
        "quoin_deliveries",
        "id",
        new("id", Text),
        new("url", Text),
        new("event", Text),
        new("payload", Json),
        new("state", Text),
        new("attempts", Integer),
        new("due_at", Timestamp),
        new("created_at", Timestamp),
        new("log", Json)
    )
    {
        Indexes = ["(due_at) WHERE due_at IS NOT NULL"],
    };

    /// <summary>What is known of an asset besides its content.</summary>
    public static readonly TableDefinition Assets = new(
        "quoin_assets",
        "name",
        new("name", Text),
        new("id", Text),
        new("filename", Text),
        new("size", Integer),
        new("created_at", Timestamp)
    )
    {
        Indexes = ["(id)"],
    };

    /// <summary><c>run</c> names the process that holds the job until <c>lease_until</c>; <c>work</c> is what it has paid for.</summary>
    public static readonly TableDefinition Jobs = new(
        "quoin_jobs",
        "id",
        new("id", Text),
        new("owner", Text),
        new("model", Text),
        new("state", Text),
        new("entry_id", Text),
        new("run", Text),
        new("lease_until", Timestamp),
        new("created_at", Timestamp),
        new("updated_at", Timestamp),
        new("request", Json),
        new("work", Json),
        new("outcome", Json)
    )
    {
        Indexes = ["(owner, id)", "(lease_until) WHERE lease_until IS NOT NULL"],
    };

    public static readonly TableDefinition JobEvents = new(
        "quoin_job_events",
        "job_id, number",
        new("job_id", Text),
        new("number", Integer),
        new("name", Text),
        new("data", Json)
    );

    public static readonly TableDefinition Tokens = new(
        "quoin_tokens",
        "hash",
        new("hash", Text),
        new("id", Text),
        new("name", Text),
        new("scopes", Text),
        new("created_at", Timestamp)
    )
    {
        IsNarrow = true,
    };

    public static readonly TableDefinition Accounts = new(
        "quoin_accounts",
        "email",
        new("email", Text),
        new("id", Text),
        new("role", Text),
        new("password", Text),
        new("created_at", Timestamp)
    );

    public static readonly TableDefinition Sessions = new(
        "quoin_sessions",
        "hash",
        new("hash", Text),
        new("kind", Text),
        new("account_id", Text),
        new("expires_at", Timestamp)
    )
    {
        IsNarrow = true,
    };

    public static readonly TableDefinition Attempts = new(
        "quoin_attempts",
        "hash",
        new("hash", Text),
        new("attempts", Integer),
        new("expires_at", Timestamp)
    )
    {
        IsNarrow = true,
    };

    public static readonly TableDefinition Shares = new(
        "quoin_shares",
        "secret",
        new("secret", Text),
        new("job_id", Text),
        new("page", Json)
    )
    {
        Indexes = ["(job_id)"],
    };

    /// <summary>What a backup carries besides the entries. The rest is derived from these, or is not worth keeping.</summary>
    public static readonly IReadOnlyList<TableDefinition> BackedUp =
    [
        Syncs,
        Tables,
        Columns,
        Revisions,
        Drafts,
        Links,
        Deliveries,
        Assets,
        Jobs,
        JobEvents,
        Shares,
        Tokens,
        Accounts,
    ];

    public static readonly IReadOnlyList<TableDefinition> All = [State, Views, Sessions, Attempts, .. BackedUp];
}
