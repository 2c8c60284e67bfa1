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

    /// <summary>The revision that was live when it was pinned; 0 where the entry was not published.</summary>
    public long LiveRevision { get; init; }

    /// <summary>The ids of the fields that it sets even where they equal the live ones, since another release may change those first.</summary>
    public IReadOnlyList<long> Fields { get; init; } = [];

    /// <summary>The entry's row before the release went out; 0 until then.</summary>
    public long FormerRevision { get; init; }

    /// <summary>The entry's row after the release went out; 0 until then.</summary>
    public long ResultRevision { get; init; }

    public string Action => Publishes ? Publish : Unpublish;

    /// <summary>In their order.</summary>
    public static ValueTask<List<Pin>> OfReleaseAsync(Session session, string release) =>
        ListAsync(session, "release_id = $1 ORDER BY place", release);

    /// <summary>Those of an entry whose releases have not gone out.</summary>
    public static ValueTask<List<Pin>> WaitingAsync(Session session, string id) =>
        ListAsync(session, "entry_id = $1 AND result_rev = 0", id);

    public static async Task ReplaceAsync(Session session, string release, IEnumerable<Pin> pins)
    {
        await session.EnqueueAsync("DELETE FROM quoin_pins WHERE release_id = $1", release);
        await session.InsertAsync(SystemTables.Pins, [.. pins.Select((pin, place) => pin.ToRow(place))]);
    }

    private static ValueTask<List<Pin>> ListAsync(Session session, string condition, string argument) =>
        session.ListAsync(
            rows => new Pin(rows.Text(0), rows.Text(1), rows.Integer(2), rows.Text(3) == Publish, rows.Integer(4))
            {
                LiveRevision = rows.Integer(5),
                Fields = [.. (JsonText.Read(rows.Text(6)) as JsonArray ?? []).Select(id => (long)(id.AsNumber() ?? 0))],
                FormerRevision = rows.Integer(7),
                ResultRevision = rows.Integer(8),
            },
            $"SELECT release_id, entry_id, table_id, action, rev, live_rev, fields, former_rev, result_rev FROM quoin_pins WHERE {condition}",
            argument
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
            Cell.Json(new JsonArray([.. Fields.Select(id => (JsonNode)id)])),
            FormerRevision,
            ResultRevision,
        ];
}
