using System.Net;
using System.Security.Cryptography;
using System.Text;
using Quoin.Schema.Text;

namespace Quoin.Schema.Scalars;

internal static class PlaceholderPicture
{
    /// <summary>Hills under a sun, in a colour taken from the prompt, and labelled as a placeholder.</summary>
    public static string Draw(string prompt)
    {
        var hue = SHA256.HashData(Encoding.UTF8.GetBytes(prompt))[0] * 360 / 256;
        return $"""
            <svg xmlns="http://www.w3.org/2000/svg" width="1200" height="800" viewBox="0 0 1200 800" font-family="system-ui,sans-serif" text-anchor="middle">
            <rect width="1200" height="800" fill="hsl({hue},45%,86%)"/><circle cx="860" cy="230" r="95" fill="hsl({hue + 40},80%,72%)"/>
            <path d="M0 560 300 290 560 520 740 390 1200 640V800H0z" fill="hsl({hue},32%,58%)"/><path d="M0 620Q380 500 700 590T1200 560V800H0z" fill="hsl({hue},38%,28%)"/>
            <text x="600" y="690" font-size="44" font-weight="600" fill="#fff">Placeholder picture</text>
            <text x="600" y="742" font-size="26" fill="#fff">{WebUtility.HtmlEncode(Wording.Excerpt(prompt, 50))}</text></svg>
            """;
    }
}
