using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Quoin.Tests.StoreModel.Reference;

namespace Quoin.Tests.StoreModel;

/// <summary>
/// One thing that a caller does. It names models and fields by their first names, and entries by labels such as "post-3",
/// so that it keeps its meaning when the steps before it are taken out.
/// </summary>
internal abstract record Step
{
    public Scopes Caller { get; init; } = Scopes.Admin;

    /// <summary>Steps that do a little less, for shrinking.</summary>
    public virtual IEnumerable<Step> Simpler() => [];
}

internal enum Verb
{
    Create,
    Update,
    Publish,
    Unpublish,
    Delete,
    Restore,
}

/// <summary>A write to one entry. A delete with <see cref="Draft"/> discards its unpublished changes.</summary>
internal sealed record Write(Verb Verb, string Model, string Id) : Step
{
    public JsonObject Data { get; init; } = [];

    public bool Draft { get; init; }

    public bool Incomplete { get; init; }

    public bool Merges { get; init; }
    public int? IfMatch { get; init; }

    /// <summary>The revision to restore.</summary>
    public int Rev { get; init; }

    public override IEnumerable<Step> Simpler()
    {
        if (IfMatch is not null)
            yield return this with
            {
                IfMatch = null,
            };
        foreach (var (key, _) in Data)
        {
            var less = Data.DeepClone().AsObject();
            less.Remove(key);
            yield return this with
            {
                Data = less,
            };
        }
    }

    public override string ToString()
    {
        string[] parts =
        [
            $"{Verb} {Id}",
            Verb == Verb.Restore ? $"revision {Rev}" : "",
            Draft ? "?draft=true" : "",
            Incomplete ? "?incomplete=true" : "",
            Merges ? "merging" : "",
            IfMatch is null ? "" : $"If-Match: {IfMatch}",
            Verb is Verb.Create or Verb.Update ? Data.ToJsonString() : "",
        ];
        return string.Join(' ', parts.Where(part => part.Length > 0));
    }
}

internal sealed record Batch(IReadOnlyList<Write> Writes) : Step
{
    public override IEnumerable<Step> Simpler()
    {
        if (Writes is [var only])
            yield return only with
            {
                Caller = Caller,
            };
        for (var i = 0; i < Writes.Count; i++)
        {
            if (Writes.Count > 1)
                yield return this with
                {
                    Writes = [.. Writes.Take(i), .. Writes.Skip(i + 1)],
                };
            foreach (var simpler in Writes[i].Simpler().Cast<Write>())
                yield return this with
                {
                    Writes = [.. Writes.Take(i), simpler, .. Writes.Skip(i + 1)],
                };
        }
    }

    public override string ToString() => $"Batch [ {string.Join(" | ", Writes)} ]";
}

/// <param name="Publishes">Otherwise it unpublishes the entry.</param>
internal sealed record ReleaseItem(string Model, string Id, bool Publishes);

internal sealed record CreateRelease(string Id, IReadOnlyList<ReleaseItem> Items) : Step
{
    public override IEnumerable<Step> Simpler() => Items.Select(item => this with { Items = [.. Items.Except([item])] });

    public override string ToString() =>
        $"Create {Id} to {string.Join(", ", Items.Select(item => $"{(item.Publishes ? "publish" : "unpublish")} {item.Id}"))}";
}

internal enum ReleaseVerb
{
    Repin,
    Publish,
    Revert,
    Delete,
}

internal sealed record ReleaseStep(ReleaseVerb Verb, string Id) : Step
{
    public override string ToString() => $"{Verb} {Id}";
}

/// <summary>Keeps a collection's export for a later <see cref="Upsert"/>.</summary>
internal sealed record Export(string Model, string Format) : Step
{
    public override string ToString() => $"Export {Model} as {Format}";
}

internal sealed record Upsert(string Model) : Step
{
    public override string ToString() => $"Import the last export of {Model} with upsert=id";
}

/// <summary>Syncs the schema with one field added, removed (null) or declared anew.</summary>
internal sealed record SyncField(string Model, string Key, Field? Next) : Step
{
    public bool Revives { get; init; }

    public override string ToString() =>
        $"Sync {Model}.{Key} to {Next?.Declaration(Shape.First) ?? "nothing"} {string.Join('|', Next?.Words.Values ?? [])}{(Revives ? " --revive" : "")}";
}

/// <summary>Gives Event a rule, or takes it away.</summary>
internal sealed record SyncRule(Rule Rule) : Step
{
    public override string ToString() => $"Sync Event with {Rule} the other way";
}

internal sealed record RenameModel(string Model, string Name) : Step
{
    public override string ToString() => $"Sync {Model} to the name {Name}";
}

internal sealed record Undo : Step
{
    public override string ToString() => "Undo the last sync";
}

internal sealed record UploadAsset(TextFile File) : Step
{
    public override string ToString() => $"Upload {File}";
}

internal sealed record ReplaceAsset(TextFile Old, TextFile Successor) : Step
{
    public override string ToString() => $"Replace {Old} with {Successor}";
}

internal sealed record DeleteAsset(TextFile File) : Step
{
    public override string ToString() => $"Delete {File}";
}

/// <summary>Restores a backup into an empty database, in which the sequence goes on.</summary>
internal sealed record MoveByBackup : Step
{
    public override string ToString() => "Back up, and restore into an empty database";
}
