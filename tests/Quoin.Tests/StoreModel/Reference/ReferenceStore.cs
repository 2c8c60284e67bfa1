using System.Collections.Immutable;
using System.Text.Json.Nodes;
using Quoin.Content.Callers;

namespace Quoin.Tests.StoreModel.Reference;

/// <param name="Statuses">A request that is wrong in several ways may be refused for any of them.</param>
/// <param name="Summary">What the answer says of the step, for the steps where that is compared.</param>
internal sealed record Promise(IReadOnlyList<int> Statuses, JsonNode? Summary = null);

/// <summary>
/// What the manual promises of the store, in memory and with no regard for speed. It is written from docs/ and uses nothing
/// of the store's own code. A step notes each reason to refuse it and carries on, and is rolled back if there was one.
/// </summary>
internal sealed partial class ReferenceStore
{
    private readonly SortedSet<int> refusals = [];

    /// <summary>Who takes the present step.</summary>
    private Scopes author;

    /// <summary>How many syncs and undos there have been.</summary>
    private int version;

    public Shape Shape { get; private set; } = Shape.First;

    /// <summary>Oldest first, with the deleted ones.</summary>
    public ImmutableList<Entry> Entries { get; private set; } = [];

    /// <summary>Those with valid values, which alone count for constraints and onDelete.</summary>
    public IEnumerable<Entry> Live => Entries.Where(entry => entry.IsLive && !entry.IsBegun);

    /// <summary>The schema that the last step asked for, whether or not it was applied.</summary>
    public Shape Proposed { get; private set; } = Shape.First;

    /// <summary>Takes the step. Null means that the manual does not say what it does, and nothing has changed.</summary>
    public Promise? Apply(Step step)
    {
        var rollBack = Checkpoint();
        var isSync = step is SyncField or SyncRule or RenameModel or Undo;
        refusals.Clear();
        author = step.Caller;
        version += isSync ? 1 : 0;
        try
        {
            var promise = Perform(step);
            if (!step.Caller.Allows(isSync ? Scopes.Admin : Scopes.ContentWrite))
                promise = new Promise([403]);
            else if (refusals.Count > 0)
                promise = new Promise([.. refusals]);
            else
                return promise;
            rollBack();
            return promise;
        }
        catch (UnspecifiedException)
        {
            rollBack();
            return null;
        }
    }

    public Entry? Find(string id) => Entries.Find(entry => entry.Id == id);

    /// <summary>Gives the way back to the present state.</summary>
    private Action Checkpoint()
    {
        var before = (Shape, Entries, Releases, Library, syncs, exports, retired, revived, version);
        return () => (Shape, Entries, Releases, Library, syncs, exports, retired, revived, version) = before;
    }

    private Promise Perform(Step step) =>
        step switch
        {
            Write write => Transact(
                [write],
                write.Verb switch
                {
                    Verb.Create => 201,
                    Verb.Delete => 204,
                    _ => 200,
                }
            ),
            Batch batch => Transact(batch.Writes, 200),
            CreateRelease create => Create(create),
            ReleaseStep change => Change(change),
            Export export => Export(export.Model, export.Format),
            Upsert upsert => Upsert(upsert.Model),
            SyncField sync => Sync(sync),
            SyncRule rule => Toggle(rule),
            RenameModel rename => Rename(rename),
            Undo => UndoLastSync(),
            UploadAsset upload => Upload(upload.File),
            ReplaceAsset replace => Replace(replace),
            DeleteAsset delete => Delete(delete.File),
            MoveByBackup => new Promise([200]),
            _ => throw new ArgumentException($"The reference does not know {step}."),
        };

    private bool IsGone(string id) => Find(id) is not { IsLive: true };

    private ImmutableList<Field> FieldsOf(Entry entry) => Shape[entry.Model].Fields;

    private void Put(Entry entry) => Entries = Find(entry.Id) is { } old ? Entries.Replace(old, entry) : Entries.Add(entry);

    private void Record(Entry entry, string action = "write", bool isApart = false) =>
        Put(entry.Recorded(Shape[entry.Model], action, isApart));

    private void Refuse(int status, bool when)
    {
        if (when)
            refusals.Add(status);
    }
}
