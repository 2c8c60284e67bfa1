using Microsoft.AspNetCore.Http;

namespace Quoin.Server.Http;

internal static class ClientAddress
{
    /// <summary>For limits. An IPv6 client has a whole /64 to choose from.</summary>
    public static string Of(HttpContext http) =>
        http.Connection.RemoteIpAddress switch
        {
            null => "",
            { IsIPv4MappedToIPv6: true } mapped => Convert.ToHexString(mapped.MapToIPv4().GetAddressBytes()),
            var address => Convert.ToHexString([.. address.GetAddressBytes().Take(8)]),
        };
}
