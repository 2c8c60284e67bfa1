using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.HttpOverrides;

namespace Quoin.Server.Hosting;

internal static class Proxies
{
    /// <summary>Believes the caller's address, scheme and host as these proxies report them, and as nobody else does.</summary>
    public static void Trust(WebApplication app, IReadOnlyList<System.Net.IPNetwork> proxies)
    {
        // With both of its lists empty, the middleware would believe everyone.
        if (proxies.Count == 0)
            return;

        var options = new ForwardedHeadersOptions
        {
            ForwardedHeaders = ForwardedHeaders.XForwardedFor | ForwardedHeaders.XForwardedProto | ForwardedHeaders.XForwardedHost,
            ForwardLimit = null,
        };
        options.KnownProxies.Clear();
        options.KnownIPNetworks.Clear();
        foreach (var proxy in proxies)
            options.KnownIPNetworks.Add(proxy);
        app.UseForwardedHeaders(options);
    }
}
