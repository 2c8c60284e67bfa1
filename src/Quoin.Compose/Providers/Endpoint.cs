namespace Quoin.Compose.Providers;

internal sealed record Service(string Name, string? KeyVariable, string UrlVariable, string DefaultUrl, string? DefaultModel);

/// <summary>Where a model is and how to reach it. A class, since a record would print its key.</summary>
internal sealed class Endpoint(Service service, string model, Uri url, string? key, TimeSpan silence, int? maxTokens)
{
    public Service Service => service;

    public string Model => model;

    public string Name => $"{service.Name}/{model}";

    public Uri Url => url;

    /// <summary>The SDKs insist on one.</summary>
    public string Key => key ?? "none";

    public TimeSpan Silence => silence;

    public int? MaxTokens => maxTokens;

    public HttpClient CreateHttpClient() => new(new ProviderHandler(this)) { Timeout = Timeout.InfiniteTimeSpan };

    /// <summary>Services quote a wrong key back, whole or with its middle masked.</summary>
    public string Redact(string text) =>
        key is not { Length: >= 4 }
            ? text
            : System.Text.RegularExpressions.Regex.Replace(text.Replace(key, "[key]"), @"[\w-]*\*{4,}[\w-]*", "[key]");
}
