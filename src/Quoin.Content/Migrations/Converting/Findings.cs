using System.Text.Json.Nodes;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Content.Migrations.Converting;

internal enum Aspect
{
    Removal,
    Conversion,
    Fill,

    /// <summary>A reference that an undo brings back, whose target was deleted meanwhile.</summary>
    Dangling,

    /// <summary>An unpublished value that is lost, or can no longer be published.</summary>
    Unpublished,
}

/// <summary>Counts, and a few examples, for one thing that happens to the rows.</summary>
internal sealed class Tally(int mostExamples = Tally.UsualExamples)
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

/// <summary>What a change of schema does to the actual rows. Its size depends on the schema, not on their number.</summary>
internal sealed class Findings
{
    public const int NamedEntries = 20;

    private readonly Dictionary<(object Subject, Aspect), Tally> tallies = [];
    private readonly Dictionary<(Field Field, string Code), (string Reason, Tally Tally)> breaches = [];
    private readonly HashSet<Field> badlyFilled = [];

    /// <summary>The id of the entry whose values are being looked at.</summary>
    public string Entry { get; set; } = "";

    public bool ShowsHarm => breaches.Count > 0 || tallies.Values.Any(tally => tally.Lost > 0);

    /// <param name="subject">A model or a field.</param>
    public Tally Of(object subject, Aspect aspect) =>
        tallies.TryGetValue((subject, aspect), out var tally) ? tally : tallies[(subject, aspect)] = new Tally();

    public void Touch(Field field, Aspect aspect) => Of(field, aspect).Touch(Entry);

    public void Lose(Field field, Aspect aspect, JsonNode value)
    {
        var tally = Of(field, aspect);
        tally.Touch(Entry);
        tally.Lost++;
        tally.Illustrate(Entry, () => Tally.Show(value));
    }

    public void Break(Field field, Flaw flaw, JsonNode? value, bool isFill = false)
    {
        var tally = Breach(field, flaw);
        tally.Touch(Entry);
        tally.Illustrate(Entry, () => Tally.Show(value));
        if (isFill)
            badlyFilled.Add(field);
    }

    public Tally Breach(Field field, Flaw flaw) =>
        (
            breaches.TryGetValue((field, flaw.Code), out var known)
                ? known
                : breaches[(field, flaw.Code)] = (flaw.Message, new Tally(NamedEntries))
        ).Item2;

    public bool Blocks(Field field, string? code = null) => breaches.Keys.Any(key => key.Field == field && (code ?? key.Code) == key.Code);

    public bool BlocksFill(Field field) =>
        badlyFilled.Contains(field) || (Of(field, Aspect.Fill).Affected > 0 && Blocks(field, "not_unique"));

    public IEnumerable<Blocker> Blockers(CompiledSchema schema) =>
        from breach in breaches
        let field = breach.Key.Field
        let model = schema.Models.First(model => model.Find(field.Name) == field)
        let tally = breach.Value.Tally
        select new Blocker(
            model.Name,
            field.Name,
            breach.Key.Code,
            $"{model.Name}.{field.Name} would be invalid in {Wording.Entries(tally.Affected)}. {breach.Value.Reason}",
            tally.Affected,
            tally.Examples
        );
}
