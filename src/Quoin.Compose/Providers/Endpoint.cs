namespace Quoin.Compose.Providers;

internal sealed record Service(string Name, string KeyVariable, string UrlVariable, string DefaultUrl, string? DefaultModel)
{
    /// <summary>It runs on the user's own machine unless told otherwise, so a key is neither needed nor a sign that it is wanted.</summary>
    public bool IsLocal { get; init; }
}

/// <summary>Where a model is and how to reach it. A class, since a record would print its key.</summary>
internal sealed class Endpoint(Service service, string model, Uri url, string? key, TimeSpan silence, int? maxTokens)
{
    public Service Service => service;

    public string Model => model;

    public string Name => $"{service.Name}/{model}";

    public Uri Url => url;

    /// <summary>The SDKs insist on one.</summary>
    public string Key => key ?? "none";

    public bool HasKey => key is not null;

    public TimeSpan Silence => silence;

    public int? MaxTokens => maxTokens;

    public Uri UrlOf(string path) => new UriBuilder(url) { Path = $"{url.AbsolutePath.TrimEnd('/')}/{path}" }.Uri;

    public HttpClient CreateHttpClient() => new(new ProviderHandler(this)) { Timeout = Timeout.InfiniteTimeSpan };

    /// <summary>Services quote a wrong key back, whole or with its middle masked.</summary>
    public string Redact(string text) =>
        key is not { Length: >= 4 }
            ? text
            : System.Text.RegularExpressions.Regex.Replace(text.Replace(key, "[key]"), @"[\w-]*\*{4,}[\w-]*", "[key]");
}
