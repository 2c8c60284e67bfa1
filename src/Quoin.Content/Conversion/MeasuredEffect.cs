using System.Text.Json.Nodes;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Content.Conversion;

/// <param name="Value">As JSON, cut short; null where the entry has none.</param>
internal sealed record Example(string Id, string? Value);

/// <summary>How many entries one change of schema affects and how many values it loses, with a few examples.</summary>
internal sealed class MeasuredEffect(int mostExamples = MeasuredEffect.UsualExamples)
{
    public const int UsualExamples = 3;

    private string? lastEntry;

    public long Affected { get; set; }

    public long Lost { get; set; }

    public List<Example> Examples { get; } = [];

    public static string? Show(JsonNode? value) => value is null ? null : Wording.Excerpt(JsonText.Write(value));

    /// <summary>Entries come one after another, and each counts once however many values it has.</summary>
    public void Touch(string entry)
    {
        Affected += entry == lastEntry ? 0 : 1;
        lastEntry = entry;
    }

    public void Illustrate(string entry, Func<string?> value)
    {
        if (Examples.Count < mostExamples && Examples.LastOrDefault()?.Id != entry)
            Examples.Add(new Example(entry, value()));
    }
}
