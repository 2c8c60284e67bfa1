using Quoin.Schema.Models;

namespace Quoin.Compose.Prompts;

/// <summary>The entries that a reference to <paramref name="Target"/> may be chosen from.</summary>
internal sealed record ReferenceChoices(Model Target, IReadOnlyList<(string Id, string Label)> Choices);
