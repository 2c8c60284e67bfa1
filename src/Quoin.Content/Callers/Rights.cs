using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema;

namespace Quoin.Content.Callers;

/// <summary>What a caller may see and do. Every way to an entry's values asks here, and nothing else reads a caller's scopes.</summary>
internal readonly struct Rights(Caller caller)
{
    public bool SeesUnpublished => Has(Scopes.ContentWrite);

    public bool Previews => Has(Scopes.ContentPreview);

    /// <summary>What a function or a provider said when it failed, which can hold a key or another entry's text.</summary>
    public bool SeesDiagnostics => Has(Scopes.ContentWrite);

    /// <summary>The owner whose jobs and shares alone the caller may see; null for everyone's.</summary>
    public string? VisibleOwner => Has(Scopes.Admin) ? null : caller.Id;

    /// <summary>Admin implies every scope, writing implies previewing, and previewing implies reading.</summary>
    public bool Has(Scopes needed)
    {
        var held = caller.Scopes.HasFlag(Scopes.ContentWrite) ? caller.Scopes | Scopes.ContentPreview : caller.Scopes;
        if (held.HasFlag(Scopes.ContentPreview))
            held |= Scopes.ContentRead;
        return held.HasFlag(Scopes.Admin) || held.HasFlag(needed);
    }

    /// <summary>The condition for the rows that the caller may know of.</summary>
    public string VisibleRows(SqlDialect dialect) =>
        dialect.Likely(SeesUnpublished ? EntryStatus.HasValues : $"status = '{EntryStatus.Published}'");

    /// <summary>The same under preview.</summary>
    /// <param name="isOfRelease">Only what the release leaves published counts.</param>
    public string PreviewedRows(SqlDialect dialect, bool isOfRelease, bool asksForArchived)
    {
        RequirePreview("?preview");
        return dialect.Likely(
            isOfRelease ? $"status = '{EntryStatus.Published}'"
            : asksForArchived ? EntryStatus.HasValues
            : $"status IN ('{EntryStatus.Published}', '{EntryStatus.Draft}')"
        );
    }

    /// <summary>The same, for an entry in memory.</summary>
    /// <param name="hasUnpublishedChanges">Its values are not yet those of its row.</param>
    public bool Sees(Entry entry, bool hasUnpublishedChanges) =>
        SeesUnpublished || (Reads && entry.Status == EntryStatus.Published && !hasUnpublishedChanges);

    public void Require(Scopes needed)
    {
        if (Has(needed))
            return;

        var name = needed.Names().FirstOrDefault("admin");
        var held = string.Join(" and ", caller.Scopes.Names());
        throw Forbidden(
            caller.Email is not null
                ? "Only an admin may do this."
                : $"This needs the scope {name}, and the token has {held}. Create one with \"quoin token create --scope {name}\"."
        );
    }

    public Rights RequireRead()
    {
        if (!Reads)
            Require(Scopes.ContentRead);
        return this;
    }

    /// <param name="what">The way in, as the refusal names it.</param>
    public void RequireUnpublished(string what)
    {
        if (!SeesUnpublished)
            throw Forbidden($"{what} can show what is not published, so it needs a token with the scope content:write.");
    }

    public void RequirePreview(string what)
    {
        if (!Previews)
            throw Forbidden($"{what} can show what is not published, so it needs a token with the scope content:preview.");
    }

    public void RequireRevision(string id, long number)
    {
        if (caller.Given != (id, number))
            RequireUnpublished("History");
    }

    /// <summary>For a change of values. Someone who may only compose writes drafts, and only new ones or those they were given.</summary>
    /// <param name="id">Null for a new entry.</param>
    public void RequireEdit(string? id, bool isDraft)
    {
        var isOwnDraft = isDraft && Has(Scopes.Compose) && (id is null || id == caller.Given?.Id);
        if (!isOwnDraft)
            Require(Scopes.ContentWrite);
    }

    /// <summary>Once anyone else has written to an entry, it is no longer that of whoever composed it.</summary>
    public bool MayEditAt(string id, long latestRevision) => Has(Scopes.ContentWrite) || caller.Given == (id, latestRevision);

    /// <summary>A compose reads too, to choose references.</summary>
    private bool Reads => Has(Scopes.ContentRead) || Has(Scopes.Compose);

    private static QuoinException Forbidden(string message) => new(Failure.Forbidden, "forbidden", message);
}
