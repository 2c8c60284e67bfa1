using System.Net;
using System.Net.Sockets;
using Quoin.Schema;

namespace Quoin.Compose.Providers;

/// <summary>Fetches a picture from a URL that a provider named, which must not be a way into the server's own network.</summary>
internal static class PictureDownload
{
    private static readonly IPNetwork[] NotPublic =
    [
        .. """
            0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 192.0.0.0/24 192.0.2.0/24 192.88.99.0/24
            192.168.0.0/16 198.18.0.0/15 198.51.100.0/24 203.0.113.0/24 224.0.0.0/3 168.63.129.16/32 2001::/23 2001:db8::/32 2002::/16 3fff::/20
            """.Split([' ', '\n']).Select(network => IPNetwork.Parse(network)),
    ];

    private static readonly IPNetwork GlobalUnicast = IPNetwork.Parse("2000::/3");

    /// <summary>Whether a connection to this host may go to this address.</summary>
    public static bool Allows(string host, IPAddress address, Uri provider)
    {
        if (host.Trim('[', ']').Equals(provider.IdnHost, StringComparison.OrdinalIgnoreCase))
            return true;
        address = address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
        return (address.AddressFamily == AddressFamily.InterNetwork || GlobalUnicast.Contains(address))
            && !NotPublic.Any(network => network.Contains(address));
    }

    public static async Task<byte[]> FetchAsync(Uri url, Uri provider, CancellationToken cancellation)
    {
        if (!url.IsAbsoluteUri || url.Scheme is not ("http" or "https"))
            throw Refused("is not an http:// or https:// address");

        // The check is made on the address that is connected to, so neither a redirect nor a second DNS answer gets around it.
        using var http = new HttpClient(
            new SocketsHttpHandler
            {
                UseProxy = false,
                MaxAutomaticRedirections = 3,
                ConnectCallback = ConnectAsync,
            }
        )
        {
            MaxResponseContentBufferSize = Limits.PictureBytes,
            Timeout = Timeout.InfiniteTimeSpan,
        };
        try
        {
            return await http.GetByteArrayAsync(url, cancellation);
        }
        catch (HttpRequestException error)
        {
            throw ProviderException.Within(error)
                ?? (
                    error.HttpRequestError == HttpRequestError.ConfigurationLimitExceeded
                        ? Refused($"leads to more than {Limits.PictureBytes >> 20} MB")
                        : Refused($"could not be fetched ({(int?)error.StatusCode ?? (object)error.HttpRequestError})")
                );
        }

        async ValueTask<Stream> ConnectAsync(SocketsHttpConnectionContext connection, CancellationToken token)
        {
            var host = connection.DnsEndPoint.Host;
            var addresses = IPAddress.TryParse(host, out var literal) ? [literal] : await Dns.GetHostAddressesAsync(host, token);
            if (!addresses.All(address => Allows(host, address, provider)))
                throw Refused("is neither public nor on the provider's own host");

            var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
            try
            {
                await socket.ConnectAsync(addresses, connection.DnsEndPoint.Port, token);
                return new NetworkStream(socket, ownsSocket: true);
            }
            catch
            {
                socket.Dispose();
                throw;
            }
        }
    }

    /// <summary>Final, since asking again would pay for another picture.</summary>
    private static ProviderException Refused(string problem) =>
        new("provider_failed", $"The picture's URL from the image model {problem}.");
}
