namespace Quoin.Content.Revisions;

/// <summary>What made a revision. The words are stored, and shown in history.</summary>
internal static class WriteAction
{
    public const string Create = "create";
    public const string Import = "import";
    public const string Update = "update";
    public const string Draft = "draft";
    public const string Discard = "discard";
    public const string Publish = "publish";
    public const string Restore = "restore";
    public const string Delete = "delete";
}
