using Quoin.Application.Writing;
using Quoin.Content.Entries;
using Quoin.Content.Releases;
using Quoin.Content.Revisions;
using Quoin.Schema;

namespace Quoin.Application.Publishing;

/// <summary>Works out a release's pins from a request. An entry that is in it already keeps its revision unless the request says otherwise.</summary>
/// <param name="namesEntries">The request has a list of entries, whose places a refusal names.</param>
internal sealed class ReleasePins(ReleaseRequest request, bool namesEntries)
{
    private readonly Dictionary<string, PreparedWrite> byEntry = [];

    /// <summary>It grows as a transaction finds entries to pin.</summary>
    public List<PreparedWrite> Writes { get; } = [];

    public async Task<List<Pin>> PinAsync(EntryWriter writer, Release release)
    {
        if (request is { Entries: null, Repins: false })
            return release.Pins;

        var wanted = request.Entries
            ?? release.Pins.ConvertAll(pin => new WantedEntry(writer.Schema.Find(pin.TableId)?.Name ?? "", pin.Id, pin.Publishes, null));
        var (present, pins) = (release.Pins.ToDictionary(pin => pin.Id), new List<Pin>());
        foreach (var (i, entry) in wanted.Index())
        {
            try
            {
                pins.Add(
                    present.GetValueOrDefault(entry.Id) is { } pin && Keeps(pin, entry) ? pin : await PinAsync(writer, release.Id, entry)
                );
            }
            catch (QuoinException refusal) when (namesEntries && refusal.Failure is Failure.NotFound or Failure.Stale)
            {
                var failure = refusal.Failure == Failure.NotFound ? Failure.Invalid : refusal.Failure;
                var code = failure == Failure.Invalid ? "invalid_values" : refusal.Code;
                throw new QuoinException(failure, code, $"entries[{i}]: {refusal.Message}")
                {
                    Errors = [new ValueError($"entries[{i}]", refusal.Code, refusal.Message)],
                };
            }
        }

        return pins;
    }

    private bool Keeps(Pin pin, WantedEntry entry) =>
        !request.Repins && pin.Publishes == entry.Publishes && (!pin.Publishes || entry.Expected?.Contains(pin.Revision) != false);

    private async Task<Pin> PinAsync(EntryWriter writer, string release, WantedEntry entry)
    {
        var outputs = entry.Publishes ? (await WriteFor(entry).BodyForAsync(writer)).Json : null;

        // A release that is sent back as it was read names the revisions that are to be replaced.
        var options = new WriteOptions(Expected: request.Repins ? null : entry.Expected);
        return await writer.PinAsync(release, entry.Model, entry.Id, entry.Publishes, options, outputs);
    }

    private PreparedWrite WriteFor(WantedEntry entry)
    {
        if (!byEntry.TryGetValue(entry.Id, out var write))
            Writes.Add(byEntry[entry.Id] = write = PreparedWrite.ForPublishing(entry.Model, entry.Id));
        return write;
    }
}
