using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Revisions;

/// <summary>An entry in a release.</summary>
/// <param name="Revision">Holds the whole entry as it is to be published; 0 where it is to be unpublished.</param>
internal sealed record Pin(string Release, string Id, long TableId, bool Publishes, long Revision)
{
    public const string Publish = "publish";
    public const string Unpublish = "unpublish";

    /// <summary>The condition for a row of <c>quoin_revisions</c> that a release has a use for.</summary>
    public const string HoldsRevision = """
        EXISTS (
            SELECT 1 FROM quoin_pins AS pin WHERE pin.entry_id = quoin_revisions.entry_id
            AND quoin_revisions.rev IN (pin.rev, pin.live_rev, pin.former_rev, pin.result_rev)
        )
        """;

    /// <summary>What its changes are counted from: the revision that was live when it was pinned. 0 while the entry has not gone live.</summary>
    public long LiveRevision { get; init; }

    /// <summary>The ids of the fields that it sets even where they equal the live ones, since another release may change those first.</summary>
    public IReadOnlyList<long> Fields { get; init; } = [];

    /// <summary>The ids of the fields that have been published by hand since, in a later form.</summary>
    public IReadOnlyList<long> Overtaken { get; init; } = [];

    /// <summary>The assets that have been replaced everywhere since, in their order. Its revision still has the former ones.</summary>
    public IReadOnlyList<(string Name, string Successor)> Replacements { get; init; } = [];

    /// <summary>The entry's row before the release went out; 0 until then.</summary>
    public long FormerRevision { get; init; }

    /// <summary>The entry's row after the release went out; 0 until then.</summary>
    public long ResultRevision { get; init; }

    public string Action => Publishes ? Publish : Unpublish;

    private Cell ReplacementsCell => Cell.Json(new JsonArray([.. Replacements.Select(pair => new JsonArray(pair.Name, pair.Successor))]));

    /// <summary>In their order.</summary>
    public static ValueTask<List<Pin>> OfReleaseAsync(Session session, string release) =>
        ListAsync(session, "release_id = $1 ORDER BY place", release);

    /// <summary>Those of an entry whose releases have not gone out.</summary>
    public static ValueTask<List<Pin>> WaitingAsync(Session session, Entry entry) =>
        ListAsync(session, "entry_id = $1 AND table_id = $2 AND result_rev = 0", entry.Id, entry.Collection.TableId);

    public static async Task ReplaceAsync(Session session, string release, IEnumerable<Pin> pins)
    {
        await session.EnqueueAsync("DELETE FROM quoin_pins WHERE release_id = $1", release);
        await session.InsertAsync(SystemTables.Pins, [.. pins.Select((pin, place) => pin.ToRow(place))]);
    }

    /// <summary>Stores what it counts from, and what has happened since it was made.</summary>
    public ValueTask RebaseAsync(Session session) =>
        session.EnqueueAsync(
            "UPDATE quoin_pins SET live_rev = $1, overtaken = $2, replacements = $3 WHERE release_id = $4 AND entry_id = $5",
            LiveRevision,
            ToCell(Overtaken),
            ReplacementsCell,
            Release,
            Id
        );

    /// <summary>Whether the unpublished changes that it was made from have been given up.</summary>
    public async Task<bool> IsDiscardedAsync(Session session) =>
        await session.NumberAsync(
            $"SELECT rev FROM quoin_revisions WHERE entry_id = $1 AND rev > $2 AND action = '{WriteAction.Discard}' LIMIT 1",
            Id,
            Revision
        ) > 0;

    private static Cell ToCell(IReadOnlyList<long> ids) => Cell.Json(new JsonArray([.. ids.Select(id => (JsonNode)id)]));

    private static List<long> IdsIn(string json) => [.. (JsonText.Read(json) as JsonArray ?? []).Select(id => (long)(id.AsNumber() ?? 0))];

    private static ValueTask<List<Pin>> ListAsync(Session session, string condition, params object?[] arguments) =>
        session.ListAsync(
            rows => new Pin(rows.Text(0), rows.Text(1), rows.Integer(2), rows.Text(3) == Publish, rows.Integer(4))
            {
                LiveRevision = rows.Integer(5),
                Fields = IdsIn(rows.Text(6)),
                Overtaken = IdsIn(rows.Text(7)),
                FormerRevision = rows.Integer(8),
                ResultRevision = rows.Integer(9),
                Replacements =
                [
                    .. (JsonText.Read(rows.Text(10)) as JsonArray ?? []).Select(pair => (pair?[0].AsText() ?? "", pair?[1].AsText() ?? "")),
                ],
            },
            $"SELECT release_id, entry_id, table_id, action, rev, live_rev, fields, overtaken, former_rev, result_rev, replacements FROM quoin_pins WHERE {condition}",
            arguments
        );

    private object?[] ToRow(int place) =>
        [
            Release,
            Id,
            place,
            TableId,
            Action,
            Revision,
            LiveRevision,
            ToCell(Fields),
            ToCell(Overtaken),
            FormerRevision,
            ResultRevision,
            ReplacementsCell,
        ];
}
