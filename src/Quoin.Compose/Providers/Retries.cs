using Quoin.Schema;

namespace Quoin.Compose.Providers;

/// <summary>The one layer that retries. The SDKs' own retries are switched off.</summary>
internal static class Retries
{
    private static readonly TimeSpan FirstDelay = TimeSpan.FromMilliseconds(500);

    public static async Task<T> RunAsync<T>(Func<Task<T>> attempt, Action<string>? retrying, CancellationToken cancellation)
    {
        for (var attempts = 1; ; attempts++)
        {
            try
            {
                return await attempt();
            }
            catch (Exception error) when (ProviderException.Within(error) is { } failure)
            {
                var delay = failure.RetryAfter ?? FirstDelay * Math.Pow(2, attempts - 1) * (0.75 + (Random.Shared.NextDouble() / 2));
                if (!failure.IsTransient || attempts == Limits.ProviderAttempts)
                    throw failure.ToFinal(attempts);
                if (delay > Limits.LongestRetryDelay)
                    throw new QuoinException(
                        Failure.Provider,
                        failure.Code,
                        $"{failure.Message} It asks to wait {delay.TotalSeconds:0} seconds; try again then."
                    );

                retrying?.Invoke(failure.Message);
                await Task.Delay(delay < TimeSpan.Zero ? TimeSpan.Zero : delay, cancellation);
            }
        }
    }
}
