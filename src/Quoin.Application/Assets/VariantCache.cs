using System.Collections.Concurrent;
using Quoin.Application.Access;
using Quoin.Application.Pictures;
using Quoin.Content;
using Quoin.Content.Assets;
using Quoin.Content.Storage;
using Quoin.Pictures;
using Quoin.Schema;

namespace Quoin.Application.Assets;

internal sealed record VariantQuota(long CacheBytes, int PerMinute)
{
    public static readonly VariantQuota Usual = new((long)Limits.VariantCacheMegabytes << 20, Limits.VariantsPerMinute);
}

/// <summary>Variants lie beside the assets, so one that is there is served as an original is, with no word to the database.</summary>
internal sealed class VariantCache(Database database, AssetStore files, Decoders decoders, VariantQuota quota)
{
    private const int MostNotedUses = 10_000;
    private const int FilesPerSweep = 500;

    /// <summary>A larger one is served from its file, so that slow clients hold no memory.</summary>
    private const int MostHeldBytes = 512 * 1024;

    private static readonly TimeSpan PollPause = TimeSpan.FromMilliseconds(100);

    private readonly ConcurrentDictionary<string, Task> inHand = [];

    /// <summary>Those served since this node last made one. Only making one evicts any, so the account need not know sooner.</summary>
    private readonly ConcurrentDictionary<string, bool> used = [];

    /// <summary>Null for a file that is not decoded.</summary>
    /// <param name="name">A valid one.</param>
    /// <param name="address">Whose allowance a new one counts against.</param>
    public async Task<Stream?> OpenAsync(string name, Variant variant, string address, CancellationToken cancellation)
    {
        var file = AssetStore.VariantsOf(name) + VariantRequest.FileOf(variant);
        while (true)
        {
            if (await files.GetAsync(file) is { } cached)
            {
                if (!used.ContainsKey(file) && used.Count < MostNotedUses)
                    used[file] = true;
                return cached;
            }

            var mine = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            if (inHand.GetOrAdd(file, mine.Task) is var other && other != mine.Task)
            {
                await other.WaitAsync(cancellation);
                continue;
            }

            try
            {
                return await IsDecodedAsync(name) ? await MakeOrAwaitAsync(file, name, variant, address, cancellation) : null;
            }
            finally
            {
                inHand.TryRemove(file, out _);
                mine.SetResult();
            }
        }
    }

    /// <summary>For an asset whose own file has gone already, so that none can be made again.</summary>
    public async Task RemoveAllOfAsync(Session session, string name)
    {
        var rows = new VariantRows(session);
        await rows.TakeTurnAsync();
        await rows.RemoveAllOfAsync(name);
        await foreach (var file in files.KeysAsync(AssetStore.VariantsOf(name)))
            await files.DeleteAsync(file);
    }

    /// <summary>Erases what is past the cache's size, and the files that a restore or a crash has left off the account.</summary>
    public async Task SweepAsync(CancellationToken cancellation)
    {
        var hasFiles = false;
        await foreach (var found in files.KeysAsync(AssetStore.Variants).Chunk(FilesPerSweep).WithCancellation(cancellation))
        {
            var known = await database.ReadAsync(session => new VariantRows(session).KnownAmongAsync(found));
            await DeleteAsync(found.Except(known));
            hasFiles = true;
        }

        if (hasFiles)
            await SettleAsync(_ => ValueTask.FromResult(true));
    }

    private async Task<bool> IsDecodedAsync(string name)
    {
        await using var original = await files.OpenAsync(name) ?? throw Asset.NotFound();
        if (await FileHead.ReadAsync(original) is { IsDecoded: false } or { IsAnimatedPng: true })
            return false;

        var asset = await database.ReadAsync(session => new AssetRows(session).FindAsync(name));
        return asset?.Measures?.Problem is { } problem ? throw new QuoinException(Failure.Invalid, problem.Code, problem.Message) : true;
    }

    private async Task<Stream> MakeOrAwaitAsync(string file, string name, Variant variant, string address, CancellationToken cancellation)
    {
        var maker = Ids.New();
        while (!await ClaimAsync(file, name, maker, address))
        {
            await Task.Delay(PollPause, cancellation);
            if (await files.GetAsync(file) is { } theirs)
                return theirs;
        }

        using var done = new CancellationTokenSource();
        var renewing = RenewAsync(file, maker, done.Token);
        try
        {
            // Another may have finished it between the look and the claim.
            if (await files.GetAsync(file) is not { } content)
                content = await MakeAsync(file, name, variant, address, cancellation);
            // One that is larger than the whole cache must not push all others out.
            var fits = content.Length <= quota.CacheBytes;
            if (!fits)
                await database.WriteAsync(session => new VariantRows(session).GiveUpAsync(file, maker));
            if (!fits || !await SettleAsync(rows => rows.FinishAsync(file, content.Length)))
                await files.DeleteAsync(file);
            return content;
        }
        catch
        {
            await database.WriteAsync(session => new VariantRows(session).GiveUpAsync(file, maker));
            throw;
        }
        finally
        {
            await done.CancelAsync();
            await renewing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private Task<bool> ClaimAsync(string file, string name, string maker, string address) =>
        database.RunAsync(SessionMode.Write, async session =>
        {
            if (!await new VariantRows(session).ClaimAsync(file, name, maker))
                return false;
            var refusal =
                $"One IP address may have {quota.PerMinute:N0} new variants made in a minute, and this one has. Try again shortly.";
            await Throttle.AdmitAsync(session, $"variants {address}", quota.PerMinute, TimeSpan.FromMinutes(1), refusal);
            return true;
        });

    private async Task RenewAsync(string file, string maker, CancellationToken done)
    {
        using var timer = new PeriodicTimer(VariantRows.Lease / 3);
        while (await timer.WaitForNextTickAsync(done))
            await database.WriteAsync(session => new VariantRows(session).RenewAsync(file, maker));
    }

    /// <summary>The original is opened after the claim, so a delete either comes before this or takes the claim away.</summary>
    private async Task<Stream> MakeAsync(string file, string name, Variant variant, string address, CancellationToken cancellation)
    {
        await using var original = await files.OpenAsync(name) ?? throw Asset.NotFound();
        var (_, _, made) = await decoders.MakeAsync(original, variant, address, cancellation);
        using var received = await files.ReceiveAsync(new MemoryStream(made), CancellationToken.None);
        await files.PutAsync(received, file, CancellationToken.None);
        var stored = made.Length > MostHeldBytes ? await files.GetAsync(file) : null;
        return stored ?? new MemoryStream(made);
    }

    /// <summary>Makes a change to the account, and then keeps the cache within its size.</summary>
    private async Task<bool> SettleAsync(Func<VariantRows, ValueTask<bool>> change)
    {
        var touched = used.Keys.Where(file => used.TryRemove(file, out _)).ToList();
        var (result, evicted) = await database.RunAsync(SessionMode.Write, async session =>
        {
            var rows = new VariantRows(session);
            await rows.TakeTurnAsync();
            await rows.TouchAsync(touched);
            return (await change(rows), await rows.EvictAsync(quota.CacheBytes));
        });
        await DeleteAsync(evicted);
        return result;
    }

    private async Task DeleteAsync(IEnumerable<string> doomed)
    {
        foreach (var file in doomed)
            await files.DeleteAsync(file);
    }
}
