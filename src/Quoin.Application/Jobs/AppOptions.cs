using Quoin.Content.Catalog;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Text;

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

    /// <summary>A name does not follow a rename, since nothing should be open to everyone that the settings do not say.</summary>
    public static IEnumerable<string> Warnings(IEnumerable<string> publicModels, CollectionNames names)
    {
        foreach (var name in publicModels)
        {
            var start = $"\"app\" makes {Wording.Quote(name)} public";
            if (names.Find(name) is not { } meant)
                yield return $"{start}, and there is no such model.";
            else if (meant.Name != name)
                yield return $"{start}, which is now {meant.Name}. Its app is closed until the settings have the new name.";
            else if (meant.Model.Kind != ModelKind.Entry)
                yield return $"{start}, but only an @entry model can be, so its app stays closed.";
        }
    }
}
