using Quoin.Application.Access;
using Quoin.Application.Jobs;
using Quoin.Application.Webhooks;
using Quoin.Content.Queries;
using Quoin.Content.Revisions;
using Quoin.Content.Storage;

namespace Quoin.Application;

/// <summary>How many days finished work is kept; 0 is for good.</summary>
internal sealed record Retention(int JobDays = 90, int DeliveryDays = 30, int RevisionDays = 0)
{
    public async Task SweepAsync(Database database, DateTime now, CancellationToken cancellation)
    {
        var sweep = new Sweep(database, now, cancellation);
        await JobTables.SweepAsync(sweep, JobDays);
        await AccessTables.SweepAsync(sweep);
        await WebhookTables.SweepAsync(sweep, DeliveryDays);
        await RevisionRetention.SweepAsync(sweep, RevisionDays);
        await ChangeLog.SweepAsync(database, now, cancellation);
    }
}
