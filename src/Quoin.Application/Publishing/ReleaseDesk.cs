using System.Text.Json.Nodes;
using Quoin.Application.Writing;
using Quoin.Content;
using Quoin.Content.Callers;
using Quoin.Content.Entries;
using Quoin.Content.Releases;
using Quoin.Schema;
using Quoin.Schema.Text;

namespace Quoin.Application.Publishing;

/// <summary>What a caller can do with releases. Each method returns the release as the API shows it.</summary>
internal sealed class ReleaseDesk(EntryStore entries, Rounds rounds, Caller caller)
{
    public async Task<JsonObject> ListAsync(string? state, string? entry, int limit, string? cursor)
    {
        if (state is not null && !ReleaseState.All.Contains(state))
            throw BadQuery.At("state", "wrong_type", Spelling.Suggest(state, ReleaseState.All));
        return await entries.ReadAsync(caller, async reader =>
            (await reader.Releases.ListAsync(state, entry, limit, cursor)).ToJson(release => release.ToJson(reader.Schema))
        );
    }

    /// <summary>It is a write that keeps nothing, since only running a release can tell what it would fail for.</summary>
    public Task<JsonObject> ReadAsync(string id) =>
        WithAsync(id, async (writer, release) => Show(writer, release, await ProblemsOfAsync(writer, release)));

    public Task<JsonObject> CreateAsync(ReleaseRequest request) =>
        request.Name is null
            ? throw QuoinException.InvalidValues("The release", [new ValueError("name", "required", "Is required.")])
            : SaveAsync(id: null, request, namesEntries: true);

    public Task<JsonObject> UpdateAsync(string id, ReleaseRequest request) => SaveAsync(id, request, namesEntries: true);

    /// <summary>A release of one entry. Null where the time has come already, so that the caller is to act now.</summary>
    public async Task<JsonObject?> ScheduleAsync(WantedEntry entry, DateTime at)
    {
        if (at <= await entries.NowAsync())
            return null;

        var name = $"{(entry.Publishes ? "Publish" : "Unpublish")} {Wording.Excerpt(entry.Model)} {Wording.Excerpt(entry.Id)}";
        return await SaveAsync(id: null, new ReleaseRequest(name, [entry]) { SetsTime = true, At = at }, namesEntries: false);
    }

    public Task DeleteAsync(string id) => WithAsync(id, async (writer, release) =>
        {
            await writer.SaveReleaseAsync(release with { Pins = [] }, release.Pins);
            await writer.Releases.DeleteAsync(id);
            return true;
        });

    /// <summary>A failure is recorded, and then reported.</summary>
    public async Task<JsonObject> PublishAsync(string id)
    {
        var (shown, failure) = await WithAsync(id, async (writer, release) =>
        {
            var (outcome, failure) = await new ReleaseRun(writer, Waiting(release) with { Owner = caller }).PublishAsync(
                keepsSchedule: release.State == ReleaseState.Scheduled
            );
            return (Show(writer, outcome, []), failure);
        });
        return failure is null ? shown : throw failure;
    }

    public Task<JsonObject> RevertAsync(string id) =>
        WithAsync(id, async (writer, release) =>
            release.State == ReleaseState.Published
                ? Show(writer, await new ReleaseRun(writer, release).RevertAsync(), [])
                : throw WrongState(release, "Only a published release can be reverted.")
        );

    private static Release Waiting(Release release) => release.HasGoneOut ? throw WrongState(release, "Make a new one.") : release;

    private static QuoinException WrongState(Release release, string advice) =>
        new(Failure.Conflict, "wrong_state", $"This release is {release.State}. {advice}");

    private static async Task<List<ValueError>> ProblemsOfAsync(EntryWriter writer, Release release) =>
        release.HasGoneOut ? [] : await new ReleaseRun(writer, release).RehearseAsync();

    private static JsonObject Show(EntryWriter writer, Release release, List<ValueError> problems)
    {
        var json = release.ToJson(writer.Schema);
        json["problems"] = ValueError.ToJson(problems);
        return json;
    }

    /// <summary>A release that failed waits for a new time, or it would go out the moment that it is mended.</summary>
    private static Release Changed(Release release, ReleaseRequest request)
    {
        var at =
            request.SetsTime ? request.At
            : release.State == ReleaseState.Failed ? null
            : release.At;
        return release with
        {
            Name = request.Name ?? release.Name,
            At = at,
            State = at is null ? ReleaseState.Open : ReleaseState.Scheduled,
            Error = null,
        };
    }

    private Task<T> WithAsync<T>(string id, Func<EntryWriter, Release, Task<T>> work) => entries.WriteAsync(caller, async writer =>
        {
            await writer.Releases.TakeTurnAsync();
            return await work(writer, await writer.Releases.RequireAsync(id));
        });

    /// <param name="namesEntries">The request has a list of entries, whose places a refusal names.</param>
    private Task<JsonObject> SaveAsync(string? id, ReleaseRequest request, bool namesEntries)
    {
        var (newId, now) = Ids.Next();
        var pinner = new ReleasePins(request, namesEntries);
        return rounds.RunAsync(pinner.Writes, async writer =>
        {
            await writer.Releases.TakeTurnAsync();
            var before = id is null
                ? new Release(newId, "", ReleaseState.Open, null, caller, now)
                : Waiting(await writer.Releases.RequireAsync(id));
            var release = Changed(before, request) with { Owner = caller, Pins = await pinner.PinAsync(writer, before) };
            var problems = await ProblemsOfAsync(writer, release);
            var onlyRenames = request is { Entries: null, SetsTime: false, Repins: false };
            if (release.State == ReleaseState.Scheduled && problems is not [] && !onlyRenames)
                throw ReleaseRun.Refusal("It was not scheduled, since it would fail", problems);

            await writer.SaveReleaseAsync(release, before.Pins);
            return Show(writer, release, problems);
        });
    }
}
