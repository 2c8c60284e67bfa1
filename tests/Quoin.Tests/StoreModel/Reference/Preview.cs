using System.Text.Json.Nodes;

namespace Quoin.Tests.StoreModel.Reference;

/// <summary>The content as it would be if everything, or one release, were published.</summary>
/// <param name="Argument">"true", or the release.</param>
/// <param name="Changed">The entries that _changed finds, each with true or <see cref="Unspecified.Value"/>.</param>
internal sealed record Preview(string Argument, IReadOnlyList<Entry> Entries, IReadOnlyDictionary<string, JsonNode> Changed)
{
    public bool IsOfRelease => Argument != "true";

    /// <summary>Reading every collection for every release would take most of a run's time.</summary>
    public bool Concerns(string model) => !IsOfRelease || Entries.Any(entry => entry.Model == model && Changed.ContainsKey(entry.Id));
}
