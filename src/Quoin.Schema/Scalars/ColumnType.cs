namespace Quoin.Schema.Scalars;

/// <summary>The ways in which a value can be stored. The names are stored too, in the catalog and in backups.</summary>
internal enum ColumnType
{
    Text,
    Integer,
    Real,
    Boolean,
    Timestamp,
    Json,
}
