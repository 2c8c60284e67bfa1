using System.Text;
using Quoin.Tests.Support;

namespace Quoin.Tests.Secrecy;

/// <summary>The change feed as events. It never ends, so it is read as far as the position that polling gives the same caller.</summary>
internal sealed class FeedStream(Client client, HttpResponseMessage response)
{
    public const string Path = "/api/changes";

    private const string IdField = "id: ";

    public static bool IsAskedBy(Probe probe) =>
        probe.Path.StartsWith(Path, StringComparison.Ordinal) && probe.Headers.Contains(("Accept", "text/event-stream"));

    public static async Task<long> PresentAsync(Client client) => (long)(await client.SendAsync("GET", Path)).Expect(200)["position"]!;

    public static async Task<FeedStream> OpenAsync(Client client, Probe probe) =>
        new(client, await client.OpenAsync(probe.Method, probe.Path, probe.Headers));

    public async Task<Answer> ReadToPresentAsync()
    {
        using var open = response;
        if (!response.IsSuccessStatusCode)
            return new Answer((int)response.StatusCode, await response.Content.ReadAsStringAsync(), response);

        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        using var lines = new StreamReader(await response.Content.ReadAsStreamAsync());
        var (present, reached, heard) = (await PresentAsync(client), long.MinValue, new StringBuilder());
        while (await lines.ReadLineAsync(patience.Token) is { } line && (line != "" || reached < present))
        {
            heard.Append(line).Append('\n');
            if (line.StartsWith(IdField, StringComparison.Ordinal))
                reached = long.Parse(line[IdField.Length..]);
        }
        return new Answer((int)response.StatusCode, heard.ToString(), response);
    }
}
