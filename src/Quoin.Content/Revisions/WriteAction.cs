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

    /// <summary>An incomplete save that left no problem.</summary>
    public const string Autosave = "autosave";
    public const string Incomplete = "incomplete";

    /// <summary>An incomplete save that a later one stands for in history. It stays only while something points into it.</summary>
    public const string Replaced = "replaced";

    public static bool IsIncompleteSave(string action) => action is Autosave or Incomplete or Replaced;
}
