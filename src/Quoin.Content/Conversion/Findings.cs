using System.Text.Json.Nodes;
using Quoin.Schema;
using Quoin.Schema.Models;

namespace Quoin.Content.Conversion;

internal enum Aspect
{
    Removal,
    Conversion,
    Fill,

    /// <summary>A literal that gets its new name.</summary>
    Rename,

    /// <summary>A value that goes into or out of a nested one.</summary>
    Move,

    /// <summary>A retired value that returns.</summary>
    Revival,

    /// <summary>A reference that an undo brings back, whose target was deleted meanwhile.</summary>
    Dangling,

    /// <summary>An unpublished value that is lost, or can no longer be published.</summary>
    Unpublished,
}

/// <summary>What a change of schema does to the actual rows. Its size depends on the schema, not on their number.</summary>
internal sealed class Findings
{
    public const int NamedEntries = 20;

    private readonly Dictionary<(object Subject, Aspect), MeasuredEffect> effects = [];
    private readonly Dictionary<(object Subject, string Code), (string Reason, MeasuredEffect Effect)> breaches = [];
    private readonly HashSet<object> badlyFilled = [];

    /// <summary>The id of the entry whose values are being looked at.</summary>
    public string Entry { get; set; } = "";

    /// <summary>How many values have been lost so far, in all.</summary>
    public long Losses { get; private set; }

    public bool ShowsHarm => breaches.Count > 0 || effects.Values.Any(effect => effect.Lost > 0);

    /// <param name="subject">A model, a field or a move's slot.</param>
    public MeasuredEffect Of(object subject, Aspect aspect) =>
        effects.TryGetValue((subject, aspect), out var effect) ? effect : effects[(subject, aspect)] = new MeasuredEffect();

    public void Touch(object subject, Aspect aspect) => Of(subject, aspect).Touch(Entry);

    public void Lose(Field field, Aspect aspect, JsonNode value)
    {
        var effect = Of(field, aspect);
        effect.Touch(Entry);
        effect.Lost++;
        Losses++;
        effect.Illustrate(Entry, () => MeasuredEffect.Show(value));
    }

    /// <param name="subject">A field, or a rule of a model.</param>
    public void Break(object subject, Flaw flaw, JsonNode? value, bool isFill = false)
    {
        var effect = Breach(subject, flaw);
        effect.Touch(Entry);
        effect.Illustrate(Entry, () => MeasuredEffect.Show(value));
        if (isFill)
            badlyFilled.Add(subject);
    }

    public MeasuredEffect Breach(object subject, Flaw flaw)
    {
        if (!breaches.TryGetValue((subject, flaw.Code), out var known))
            known = breaches[(subject, flaw.Code)] = (flaw.Message, new MeasuredEffect(NamedEntries));
        return known.Effect;
    }

    public bool Blocks(object subject, string? code = null) =>
        breaches.Keys.Any(key => key.Subject == subject && (code ?? key.Code) == key.Code);

    public bool BlocksFill(Field field) =>
        badlyFilled.Contains(field) || (Of(field, Aspect.Fill).Affected > 0 && Blocks(field, "not_unique"));

    public IEnumerable<(object Subject, Flaw Flaw, MeasuredEffect Effect)> Breaches =>
        breaches.Select(breach => (breach.Key.Subject, new Flaw(breach.Key.Code, breach.Value.Reason), breach.Value.Effect));
}
