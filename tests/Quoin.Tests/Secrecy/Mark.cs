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
    OldRevision,
    Deleted,
    Retired,
    Purged,

    /// <summary>What an editor wrote over an entry that the caller's own job had made.</summary>
    StaffEdit,
    StaffEmail,
    AssetFilename,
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
