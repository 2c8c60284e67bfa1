using System.Text.Json.Serialization;

namespace Quoin.Content.Conversion;

/// <summary>From least to most serious.</summary>
internal enum Impact
{
    [JsonStringEnumMemberName("safe")]
    Safe,

    [JsonStringEnumMemberName("warning")]
    Warning,

    [JsonStringEnumMemberName("destructive")]
    Destructive,

    [JsonStringEnumMemberName("blocked")]
    Blocked,
}
