using Quoin.Content.Storage;
using static Quoin.Schema.Scalars.ColumnType;

namespace Quoin.Content.Catalog;

/// <summary>The tables that describe entries. Changing one needs a new format version and a step in <see cref="StoreFormat"/>.</summary>
internal static class SystemTables
{
    /// <summary>One row: the format of the store, and the sync whose schema is in force.</summary>
    public static readonly TableDefinition State = new("quoin_state", "format", new("format", Integer), new("schema_version", Integer))
    {
        InBackups = InBackups.LeftOut,
    };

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
    public static readonly TableDefinition Views = new("quoin_views", "name", new("name", Text), new("definition", Text))
    {
        InBackups = InBackups.LeftOut,
    };

    /// <summary>
    /// An entry's values after each write, as the schema of that <c>version</c> names them. Where <c>data</c> is null, the
    /// entry's row still holds them.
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

    /// <summary>Incomplete saves since an entry's last complete write. The two maps point into revisions, as a draft's does.</summary>
    public static readonly TableDefinition Autosaves = new(
        "quoin_autosaves",
        "entry_id",
        new("entry_id", Text),
        new("rev", Integer),
        new("updated_at", Timestamp),
        new("author", Text),
        new("started_at", Timestamp),
        new("incomplete", Json),
        new("unpiped", Json)
    )
    {
        SinceFormat = 3,
    };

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

    /// <summary>The same for the rows of each <see cref="PreviewTable"/>.</summary>
    public static readonly TableDefinition PreviewLinks = new(
        "quoin_preview_links",
        "target_id, column_id, layer, source_id",
        new("target_id", Text),
        new("column_id", Integer),
        new("source_id", Text),
        new("layer", Text)
    )
    {
        IsNarrow = true,
        Indexes = ["(source_id)"],
        InBackups = InBackups.LeftOut,
        SinceFormat = 3,
    };

    public static readonly TableDefinition Releases = new(
        "quoin_releases",
        "id",
        new("id", Text),
        new("name", Text),
        new("state", Text),
        new("due_at", Timestamp),
        new("owner", Text),
        new("actor", Text),
        new("caller", Json),
        new("created_at", Timestamp),
        new("published_at", Timestamp),
        new("error", Json)
    )
    {
        Indexes = ["(due_at) WHERE state = 'scheduled'"],
        SinceFormat = 3,
    };

    /// <summary>The entries of releases. Each column that ends in <c>rev</c> points into revisions, and is 0 for none.</summary>
    public static readonly TableDefinition Pins = new(
        "quoin_pins",
        "release_id, entry_id",
        new("release_id", Text),
        new("entry_id", Text),
        new("place", Integer),
        new("table_id", Integer),
        new("action", Text),
        new("rev", Integer),
        new("live_rev", Integer),
        new("fields", Json),
        new("overtaken", Json),
        new("former_rev", Integer),
        new("result_rev", Integer),
        new("replacements", Json)
    )
    {
        Indexes = ["(entry_id)"],
        SinceFormat = 3,
    };

    /// <summary>The change feed. <c>public_type</c> is what a write was to those who read only what is published; null for nothing.</summary>
    public static readonly TableDefinition Changes = new(
        "quoin_changes",
        "seq",
        new("seq", Integer),
        new("model", Text),
        new("entry_id", Text),
        new("type", Text),
        new("public_type", Text)
    )
    {
        IsNarrow = true,
        InBackups = InBackups.LeftOut,
        SinceFormat = 3,
    };

    public static readonly IReadOnlyList<TableDefinition> All =
    [
        State,
        Views,
        Syncs,
        Tables,
        Columns,
        Revisions,
        Drafts,
        Autosaves,
        Links,
        PreviewLinks,
        Releases,
        Pins,
        Changes,
        AssetTables.Assets,
        AssetTables.Details,
    ];
}
