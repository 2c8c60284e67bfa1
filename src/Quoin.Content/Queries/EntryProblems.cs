using Quoin.Content.Assets;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Values;

namespace Quoin.Content.Queries;

/// <summary>What keeps the working copy of an entry from being valid.</summary>
/// <param name="edited">The columns in which it differs from its valid values.</param>
internal sealed class EntryProblems(Entry working, IReadOnlyCollection<Column> edited)
{
    /// <summary>No writer can mend it, and a complete write does by itself.</summary>
    public const string PipePending = "pipe_pending";

    private readonly Collection collection = working.Collection;
    private readonly ValueValidator validator = new(Timestamps.Now)
    {
        ForgivesNestedZeros = true,
        SkipsPipes = true,
        Budget = new ValueBudget { IgnoresSize = true },
    };

    /// <summary>A published entry is held only to the rules that its edits have a part in, as in any write.</summary>
    private bool IsWhole => working.Status != EntryStatus.Published;

    private IReadOnlyCollection<Column> Judged => IsWhole ? collection.Columns : edited;

    /// <summary>Those that need no other entry to be seen.</summary>
    public IReadOnlyList<ValueError> InValues()
    {
        // A migration can leave a required date unset, which is nobody's mistake.
        bool IsLeftByMigration(Column column) =>
            working.Values[column.Field.Name] is null && column.Field.Type.TakesNullAsZero && !edited.Contains(column);
        foreach (var field in Judged.Where(column => !IsLeftByMigration(column)).Select(column => column.Field))
        {
            validator.Field(working.Values[field.Name], field, ValuePath.Root);
            if (field is { IsRequired: true, SlugSource: { } source } && IsBlank(field.Name) && IsBlank(source))
                validator.Report(ValuePath.Root.Field(field.Name), MissingSlug(field));
        }

        if (validator.Errors.Count == 0)
        {
            bool Concerns(Check check) =>
                IsWhole || check.FieldsIn(collection.Model).Any(field => edited.Any(column => column.Field == field));
            validator.Checks(working.ToChecked(), ValuePath.Root, Concerns);
        }

        return validator.Errors;
    }

    /// <param name="valid">The entry without its incomplete values.</param>
    public async Task<List<ValueError>> InValuesAndFilesAsync(Session session, Entry valid)
    {
        var breaches = await AssetRules.BreachesAsync(session, working.Values, valid.Values, edited);
        return [.. InValues(), .. breaches.Select(breach => new ValueError(breach.Path.ToString(), breach.Flaw.Code, breach.Flaw.Message))];
    }

    /// <inheritdoc cref="InValuesAndFilesAsync"/>
    public async Task<List<ValueError>> AllAsync(StoreView view, Entry valid)
    {
        var problems = await InValuesAndFilesAsync(view.Session, valid);
        var references = ReferenceTargets.Of(working.Values, edited, view.Schema);
        var isMissing = await ReferenceTargets.TestForMissingAsync(view.Session, references, keepsTargets: false);
        problems.AddRange(references.FindAll(isMissing).Select(missing => missing.ToError()));
        problems.AddRange(
            await new UniqueValues(view.Session, working).ErrorsAsync(collection.UniqueRules.Where(rule => rule.Involves(edited)))
        );
        problems.AddRange(PendingOutputs());
        return [.. problems.Take(Limits.ReportedValueErrors)];
    }

    public static Flaw MissingSlug(Field slug) => new("required", $"Is required. Give it, or {slug.SlugSource} to make it from.");

    private bool IsBlank(string field) => string.IsNullOrWhiteSpace(working.Values[field].AsText());

    /// <summary>The required outputs that would read as missing, where the generated types promise a value.</summary>
    private IEnumerable<ValueError> PendingOutputs() =>
        from part in ValueWalker.Parts(working.Values, collection.Model)
        where part.Type is NestedType
        from output in ((NestedType)part.Type).Model.Fields
        where output is { Pipe: not null, IsMandatory: true } && output.UnsetValue() is null && part.Value[output.Name] is null
        where part.Value != working.Values || Judged.Any(column => column.Field == output)
        select new ValueError(
            part.Path.Field(output.Name).ToString(),
            PipePending,
            "Is made by the next complete write, or on publishing."
        );
}
