using Quoin.Application.Access;
using Quoin.Application.Composing;
using Quoin.Content.Callers;
using Quoin.Content.Entries;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Application.Jobs;

/// <summary>How much each caller may have composed.</summary>
/// <param name="usual">For everyone but a public app's visitors.</param>
internal sealed class JobAdmission(JobQuota usual, AppOptions app, EntryStore entries, Throttle throttle)
{
    public JobQuota QuotaOf(Caller caller) => caller.VisitorAddress is null ? usual : AppOptions.VisitorQuota;

    /// <summary>Lets a visitor start or retry a job, within the limits; any other caller who may compose passes.</summary>
    /// <param name="order">Null for a retry.</param>
    public async Task AdmitAsync(Caller caller, string model, ComposeOrder? order)
    {
        caller.Rights.Require(Scopes.Compose);
        if (caller.VisitorAddress is not { } address)
            return;

        if ((await entries.SchemaAsync()).Schema.Find(model) is not { } found || !app.IsPublic(found))
            throw Credentials.Missing();
        if (order is not null && order.Prompt.Length + JsonText.Write(order.Value).Length > Limits.VisitorPromptCharacters)
            throw new QuoinException(
                Failure.TooLarge,
                "too_large",
                $"A prompt here has at most {Limits.VisitorPromptCharacters:N0} characters."
            );

        await throttle.AdmitAsync(
            $"visitor:{address}",
            app.JobsPerHour,
            TimeSpan.FromHours(1),
            "You have reached this app's limit for now. Try again in an hour."
        );
        await throttle.AdmitAsync(
            "visitors",
            app.JobsPerDay,
            TimeSpan.FromDays(1),
            "This app has reached its limit for today. Try again tomorrow."
        );
    }
}
