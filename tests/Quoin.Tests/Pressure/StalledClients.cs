using System.Net;
using System.Text;
using Quoin.Tests.Support;

namespace Quoin.Tests.Pressure;

/// <summary>Clients that have their answer's headers and read no further.</summary>
internal sealed class StalledReaders(HttpResponseMessage[] responses) : IDisposable
{
    /// <summary>As many as the PostgreSQL pool has connections.</summary>
    public const int Count = 20;

    private static readonly HttpClient Http = new(new SocketsHttpHandler { MaxResponseDrainSize = 0 });

    /// <summary>Each is begun once the one before has stalled.</summary>
    public static async Task<StalledReaders> OpenAsync(ApiClient api, string path, string? post = null, int count = Count)
    {
        var responses = new HttpResponseMessage[count];
        for (var i = 0; i < count; i++)
        {
            var request = new HttpRequestMessage(post is null ? HttpMethod.Get : HttpMethod.Post, api.Url + path)
            {
                Content = post is null ? null : new StringContent(post, Encoding.UTF8, "application/json"),
            };
            request.Headers.Authorization = new("Bearer", api.Token);
            request.Headers.Add(Bodies.AcceptsMcp.Item1, Bodies.AcceptsMcp.Item2);
            responses[i] = (await Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead)).EnsureSuccessStatusCode();
        }
        return new StalledReaders(responses);
    }

    public Task<string> ResumeOneAsync() => responses[0].Content.ReadAsStringAsync();

    public void Dispose() => Array.ForEach(responses, response => response.Dispose());
}

/// <summary>A body that is sent but for its last byte, until it is told to go on or to give up.</summary>
internal sealed class StalledBody : HttpContent
{
    private readonly byte[] bytes;
    private readonly TaskCompletionSource stalled = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource resumed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public StalledBody(byte[] bytes) => (this.bytes, Headers.ContentType) = (bytes, new("application/json"));

    public Task Stalled => stalled.Task;

    public void Resume() => resumed.SetResult();

    public void GiveUp() => resumed.SetCanceled();

    protected override async Task SerializeToStreamAsync(Stream stream, TransportContext? context)
    {
        await stream.WriteAsync(bytes.AsMemory(..^1));
        await stream.FlushAsync();
        stalled.SetResult();
        await resumed.Task;
        await stream.WriteAsync(bytes.AsMemory(^1..));
    }

    protected override bool TryComputeLength(out long length)
    {
        length = bytes.Length;
        return true;
    }
}
