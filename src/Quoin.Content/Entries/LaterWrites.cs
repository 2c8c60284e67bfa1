using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Schema;

namespace Quoin.Content.Entries;

/// <summary>What a batch wrote after a delete. Its cascades come last, and must not take back in silence what was answered as written.</summary>
internal sealed class LaterWrites(Deferrals deferrals)
{
    private readonly Dictionary<string, long> entries = [];
    private readonly Dictionary<(string Source, string Target), (long Step, MissingReference Reference)> references = [];

    public bool HasDeleted { get; set; }

    /// <param name="written">The references in the fields that it changed.</param>
    public void Note(string id, List<MissingReference> written)
    {
        if (!HasDeleted)
            return;

        entries[id] = deferrals.Step;
        foreach (var reference in written)
            references[(id, reference.Id)] = (deferrals.Step, reference);
    }

    public void RefuseReference(Entry source, string target)
    {
        if (!references.TryGetValue((source.Id, target), out var written) || written.Step <= deferrals.Step)
            return;

        deferrals.Step = written.Step;
        throw QuoinException.InvalidValues($"This {source.Collection.Name}", [written.Reference.ToError()]);
    }

    public void RefuseEntry(Entry doomed)
    {
        if (!entries.TryGetValue(doomed.Id, out var step) || step <= deferrals.Step)
            return;

        deferrals.Step = step;
        throw new QuoinException(
            Failure.NotFound,
            "entry_not_found",
            $"An earlier delete cascades to {doomed.Collection.Name} {doomed.Id}."
        );
    }
}
