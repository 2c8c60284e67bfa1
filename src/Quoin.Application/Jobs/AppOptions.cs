using Quoin.Schema;
using Quoin.Schema.Models;

namespace Quoin.Application.Jobs;

/// <summary>Who may use the app page without signing in, and how much.</summary>
internal sealed record AppOptions
{
    public static readonly JobQuota VisitorQuota = new(Concurrent: 1, PerMinute: 6);

    /// <summary>Null for every @entry model.</summary>
    public IReadOnlyList<string>? PublicModels { get; init; } = [];

    /// <summary>Cookies cost nothing, so the limit that counts is the one on a visitor's address.</summary>
    public int JobsPerHour { get; init; } = Limits.VisitorJobsPerHour;

    /// <summary>For all visitors together, which bounds the bill.</summary>
    public int JobsPerDay { get; init; } = Limits.VisitorJobsPerDay;

    public bool IsPublic(Model model) => model.Kind == ModelKind.Entry && PublicModels?.Contains(model.Name) != false;
}
