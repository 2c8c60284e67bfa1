using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Content.Entries;

/// <summary>Gives entries the slugs that they lack.</summary>
internal sealed class SlugMaker(Session session)
{
    private const int UsualLength = 96;

    /// <summary>The unique values of entries that are about to be stored together.</summary>
    private HashSet<(UniqueRule Rule, string Values)>? claimed;

    /// <summary>A batch's values that are not in their rows yet.</summary>
    public HeldValues? Held { get; init; }

    /// <summary>Overlapping writes make their slugs one after the other. An import would hold the others up for too long.</summary>
    public bool TakesTurn { get; init; } = true;

    /// <summary>The layer of previewed rows whose slugs are taken too; null for none.</summary>
    public string? Layer { get; init; }

    public static IEnumerable<Column> ColumnsOf(Collection collection) =>
        collection.Columns.Where(column => column.Field.SlugSource is not null);

    public void Claim(Entry entry) =>
        (claimed ??= []).UnionWith(
            ColumnsOf(entry.Collection).SelectMany(column => RulesOn(column, entry)).Select(rule => KeyOf(rule, entry))
        );

    /// <param name="entry">Its values are those of <paramref name="input"/>.</param>
    /// <param name="isWhole">A required one that cannot be made is an error, even if the write did not touch it.</param>
    public async ValueTask MakeAsync(Entry entry, EntryInput input, IEnumerable<Column> columns, bool isWhole)
    {
        foreach (var column in columns.Where(column => input.Values[column.Field.Name] is null && input.Validator.Errors.Count == 0))
        {
            var field = column.Field;
            if (StemOf(entry, field) is { } stem)
                input.Set(column, input.Validator.Field(await FreeAsync(entry, column, stem), field, ValuePath.Root));
            else if (field.IsRequired && (isWhole || input.Changed.Contains(column)))
                input.Validator.Report(ValuePath.Root.Field(field.Name), EntryProblems.MissingSlug(field));
        }
    }

    /// <summary>Puts in the slugs that publishing would make now, so that a preview can find the entry by them.</summary>
    public async ValueTask SuggestAsync(Entry entry)
    {
        foreach (var column in ColumnsOf(entry.Collection).Where(column => entry.Values[column.Field.Name] is null))
        {
            if (StemOf(entry, column.Field) is { } stem)
                entry.Values[column.Field.Name] = await FreeAsync(entry, column, stem);
        }
    }

    /// <summary>Null while the source is empty. One with no letters, such as an emoji, falls back on the id.</summary>
    private static string? StemOf(Entry entry, Field field)
    {
        var source = entry.Collection.Model.Find(field.SlugSource ?? "");
        if (source is null || entry.Values[source.Name].AsText() is not { } text || string.IsNullOrWhiteSpace(text))
            return null;
        return Slugs.From(source.Type.Scalar?.Shown(text) ?? text) is { Length: > 0 } stem
            ? stem
            : Slugs.From($"{entry.Collection.Name} {entry.Id}");
    }

    private static IEnumerable<UniqueRule> RulesOn(Column column, Entry entry) =>
        entry.Collection.UniqueRules.Where(rule => rule.Columns.Contains(column) && rule.CanCollide(rule.CellsIn(entry.Values)));

    private static (UniqueRule, string) KeyOf(UniqueRule rule, Entry entry) =>
        (rule, JsonText.Write(new JsonArray([.. rule.CellsIn(entry.Values).Select(cell => cell.ToJson())])));

    /// <summary>Doubles the number until it is free, then halves the gap, so that a thousand equal titles cost twenty lookups.</summary>
    private async Task<string> FreeAsync(Entry entry, Column column, string stem)
    {
        string Numbered(long number)
        {
            var suffix = number == 1 ? "" : $"-{number}";
            var most = column.Field.Constraints.MaxLength is { } limit and < UsualLength ? limit : UsualLength;
            return Slugs.Shorten(stem, Math.Max(1, most - suffix.Length)) + suffix;
        }

        if (TakesTurn && entry.Collection.UniqueRules.Any(rule => rule.Columns.Contains(column)))
            await session.Dialect.TakeTurnAsync(session, $"slug {column.Id}");

        var (taken, free) = (0L, 1L);
        while (await CollidesWithAsync(entry, column, Numbered(free)))
            (taken, free) = (free, 2 * free);
        while (free - taken > 1)
        {
            var middle = (taken + free) / 2;
            (taken, free) = await CollidesWithAsync(entry, column, Numbered(middle)) ? (middle, free) : (taken, middle);
        }

        return Numbered(free);
    }

    /// <summary>Leaves the candidate in the entry, since a rule may span other fields too.</summary>
    private async Task<bool> CollidesWithAsync(Entry entry, Column column, string slug)
    {
        entry.Values[column.Field.Name] = slug;
        foreach (var rule in RulesOn(column, entry))
        {
            if (
                claimed?.Contains(KeyOf(rule, entry)) == true
                || Held?.HoldsText(column, slug) == true
                || await new UniqueValues(session, entry).IsTakenAsync(rule)
                || (Layer is not null && await new UniqueValues(session, entry).IsTakenAsync(rule, Layer))
            )
                return true;
        }

        return false;
    }
}
