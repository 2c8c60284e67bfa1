namespace Quoin.Tests.Secrecy;

/// <summary>The callers, the least trusted first.</summary>
internal enum Role
{
    Anonymous,
    Visitor,
    ComposeToken,
    ReadToken,
    PreviewToken,

    /// <summary>One that an editor got from /api/preview-tokens.</summary>
    MintedPreviewToken,
    WriteToken,
    Editor,
    Admin,
}

/// <summary>Who may learn what. It is written from the manual, so that it can disagree with the code.</summary>
internal static class Audience
{
    public static readonly Role[] Staff = [Role.WriteToken, Role.Editor, Role.Admin];
    public static readonly Role[] Previewers = [Role.PreviewToken, Role.MintedPreviewToken];
    public static readonly Role[] Readers = [Role.ReadToken, .. Previewers];
    public static readonly Role[] Outsiders = [.. Enum.GetValues<Role>().Except(Staff)];

    private static readonly Role[] Insiders = [.. Previewers, .. Staff];
    private static readonly Role[] Nobody = [];

    private static readonly Dictionary<Mark, Role[]> Table = new()
    {
        [Mark.Draft] = Insiders,
        [Mark.DraftBlock] = Insiders,
        [Mark.DraftTarget] = Insiders,
        [Mark.Archived] = Insiders,
        [Mark.UnpublishedChange] = Insiders,
        [Mark.Incomplete] = Insiders,
        [Mark.NeverValid] = Insiders,
        [Mark.Pinned] = Insiders,
        [Mark.UnpublishedId] = Insiders,
        [Mark.DeletedDraftId] = Insiders,
        [Mark.DraftSavePosition] = Insiders,
        [Mark.OldRevision] = Staff,
        [Mark.ReplacedAutosave] = Staff,
        [Mark.FormerlyPinned] = Staff,
        [Mark.ReleaseName] = Staff,
        [Mark.ReleaseError] = Staff,
        [Mark.Deleted] = Staff,
        [Mark.Retired] = Staff,
        [Mark.StaffEdit] = Insiders,
        [Mark.StaffEmail] = Staff,
        [Mark.AssetFilename] = Staff,
        [Mark.AssetTag] = Staff,
        [Mark.DraftAssetFilename] = Insiders,
        [Mark.DraftAssetAlt] = Insiders,
        [Mark.PrivateContent] = Insiders,
        [Mark.PrivateSignature] = Insiders,
        [Mark.DraftSlug] = Insiders,
        [Mark.ChangedSlug] = Insiders,
        [Mark.DraftTargetSlug] = Insiders,
        [Mark.FunctionError] = Staff,
        [Mark.OthersSavedResult] = Insiders,
        // OpenAPI and the tools' schemas are generated code, which has the descriptions.
        [Mark.FieldDescription] = [.. Readers, .. Staff],
        [Mark.SystemPrompt] = [Role.Editor, Role.Admin],
        // A token that only writes has no job in which a provider could fail.
        [Mark.ProviderError] = [Role.Editor, Role.Admin],
        [Mark.WebhookAddress] = [Role.Admin],
        [Mark.OthersPrompt] = [Role.Admin],
        [Mark.OthersUnsavedResult] = [Role.Admin],
        [Mark.OthersShareKey] = [Role.Admin],
        [Mark.WithdrawnShare] = [Role.Admin],
        [Mark.Purged] = Nobody,
        [Mark.FunctionSource] = Nobody,
        [Mark.FunctionLog] = Nobody,
        [Mark.ProviderKey] = Nobody,
        [Mark.EnvKey] = Nobody,
        [Mark.WebhookSecret] = Nobody,
        [Mark.Credential] = Nobody,
        [Mark.Password] = Nobody,
        [Mark.SigningSecret] = Nobody,
    };

    public static bool MayLearn(this Role role, Mark mark) => Table[mark].Contains(role);
}
