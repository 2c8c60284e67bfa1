using Quoin.Content.Storage;

namespace Quoin.Content.Catalog;

/// <summary>Names one sync. A version alone would not: a database that is emptied and filled again counts from 1 again.</summary>
internal readonly record struct SchemaStamp(long Version, DateTime AppliedAt)
{
    /// <summary>The two columns of the stamp in force, for a statement that reads <c>quoin_state</c>.</summary>
    public const string Columns = "schema_version, (SELECT applied_at FROM quoin_syncs WHERE version = schema_version)";

    public static SchemaStamp Read(Rows rows, int first) =>
        new(rows.Integer(first), rows.IsNull(first + 1) ? default : rows.Timestamp(first + 1));
}
