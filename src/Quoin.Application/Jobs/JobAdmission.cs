using Quoin.Application.Access;
using Quoin.Application.Composing;
using Quoin.Content.Callers;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;

namespace Quoin.Application.Jobs;

/// <summary>How much each caller may have composed. Every attempt that is paid for counts, and none that is refused.</summary>
/// <param name="usual">For everyone but a public app's visitors.</param>
internal sealed class JobAdmission(JobQuota usual, AppOptions app)
{
    /// <summary>A visitor may compose only what is public, and only from a short prompt.</summary>
    /// <param name="order">Null for a retry.</param>
    public void Check(Caller caller, Model? model, ComposeOrder? order)
    {
        caller.Rights.Require(Scopes.Compose);
        if (caller.VisitorAddress is null)
            return;

        if (model is null || !app.IsPublic(model))
            throw Credentials.Missing();
        if (order is not null && order.Prompt.Length + JsonText.Write(order.Value).Length > Limits.VisitorPromptCharacters)
            throw new QuoinException(
                Failure.TooLarge,
                "too_large",
                $"A prompt here has at most {Limits.VisitorPromptCharacters:N0} characters."
            );
    }

    /// <summary>Counts one attempt, in the transaction that starts it.</summary>
    public async Task CountAsync(Session session, Caller caller, string owner)
    {
        var quota = caller.VisitorAddress is null ? usual : AppOptions.VisitorQuota;
        await session.Dialect.TakeTurnAsync(session, $"jobs:{owner}");
        if (await JobStore.CountRunningAsync(session, owner) >= quota.Concurrent)
            throw Throttle.Refusal($"At most {quota.Concurrent} of your jobs run at once. Wait for one to end, or cancel it.");

        await Throttle.AdmitAsync(
            session,
            $"jobs:{owner}",
            quota.PerMinute,
            TimeSpan.FromMinutes(1),
            $"At most {quota.PerMinute} of your jobs start in a minute. Try again shortly."
        );
        if (caller.VisitorAddress is not { } address)
            return;

        await Throttle.AdmitAsync(
            session,
            $"visitor:{address}",
            app.JobsPerHour,
            TimeSpan.FromHours(1),
            "You have reached this app's limit for now. Try again in an hour."
        );
        await Throttle.AdmitAsync(
            session,
            "visitors",
            app.JobsPerDay,
            TimeSpan.FromDays(1),
            "This app has reached its limit for today. Try again tomorrow."
        );
    }
}
