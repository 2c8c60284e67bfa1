namespace Quoin.Tests.Secrecy;

/// <summary>A kind of thing that some caller must not learn. Each has a text of its own, so that a failure names what leaked.</summary>
internal enum Mark
{
    Draft,
    DraftBlock,

    /// <summary>A draft that a published entry refers to.</summary>
    DraftTarget,
    Archived,
    UnpublishedChange,

    /// <summary>A value of an incomplete save, on an entry that has valid ones.</summary>
    Incomplete,
    NeverValid,

    /// <summary>An incomplete save that a later one has written over, so that at most history has it.</summary>
    ReplacedAutosave,

    /// <summary>A value that a waiting release holds, and that has since been edited away.</summary>
    Pinned,

    /// <summary>The same, once the release has gone out, been pinned anew or been deleted.</summary>
    FormerlyPinned,
    ReleaseName,
    ReleaseError,

    /// <summary>Of an entry that was never published, and that no published one refers to.</summary>
    UnpublishedId,

    /// <summary>A previewer has it from the change feed alone, so finding it shows that the feed was read.</summary>
    DeletedDraftId,

    /// <summary>Where the change feed stands after a draft save of a published entry.</summary>
    DraftSavePosition,
    OldRevision,
    Deleted,
    Retired,
    Purged,

    /// <summary>What an editor wrote over an entry that the caller's own job had made.</summary>
    StaffEdit,
    StaffEmail,

    /// <summary>Of an asset that no entry uses.</summary>
    AssetFilename,
    AssetTag,

    /// <summary>Of an asset that only drafts and unpublished changes use, as are the next three.</summary>
    DraftAssetFilename,
    DraftAssetAlt,
    PrivateContent,

    /// <summary>A signature changes with the time, so any signed address of the asset counts.</summary>
    PrivateSignature,

    /// <summary>What the addresses of a private asset are signed with.</summary>
    SigningSecret,

    /// <summary>In the path of an entry that published Markdown links to, as are the next two.</summary>
    DraftSlug,
    ChangedSlug,

    /// <summary>Of a draft that the linked entry's path goes through.</summary>
    DraftTargetSlug,
    SystemPrompt,
    FieldDescription,
    FunctionSource,
    FunctionError,
    FunctionLog,
    ProviderError,
    ProviderKey,
    EnvKey,
    WebhookAddress,
    WebhookSecret,

    /// <summary>Of a token, a session or a visitor's cookie.</summary>
    Credential,
    Password,
    OthersPrompt,

    /// <summary>The result of another caller's job, which is also a draft entry.</summary>
    OthersSavedResult,
    OthersUnsavedResult,
    OthersShareKey,
    WithdrawnShare,
}
