using System.Text.Json.Nodes;
using Quoin.Compose.Prompts;
using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Content.Search;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;
using Quoin.Schema.Values;

namespace Quoin.Application.Composing;

/// <summary>The entries that an LLM may refer to: those referred to already, those that the prompt's words find, then the latest.</summary>
internal sealed class ReferenceCandidates(EntryReader reader)
{
    private const int SearchedWords = 8;
    private const int MatchesPerWord = 5;
    private const int LabelFields = 2;
    private const int LongestLabel = 80;

    public static IEnumerable<Model> TargetsOf(Model model) =>
        new NestedType(model).Reachable().OfType<ReferenceType>().Select(reference => reference.Target);

    public async Task<IReadOnlyList<ReferenceChoices>> ForAsync(Model model, string prompt, JsonObject? current)
    {
        var held = current is null ? [] : ValueWalker.Parts(current, model).FindAll(part => part.Type is ReferenceType);
        var all = new List<ReferenceChoices>();
        foreach (var target in TargetsOf(model))
        {
            var kept = held.Where(part => part.Declared.Alternatives.Contains(new ReferenceType(target)))
                .Select(part => part.Value.AsText() ?? "")
                .Distinct()
                .ToList();
            var found =
                reader.Schema.Schema.Find(target.Name)?.IsStored == true
                    ? await FindAsync(reader.Schema.Require(target.Name), prompt, kept)
                    : [];
            var choices = found.DistinctBy(entry => entry.Id).Take(Limits.ReferenceChoices).ToList();
            choices.AddRange(kept.Except(choices.Select(choice => choice.Id)).Select(id => (id, "(in use)")).ToList());
            all.Add(new ReferenceChoices(target, choices));
        }
        return all;
    }

    private async Task<List<(string Id, string Label)>> FindAsync(Collection collection, string prompt, List<string> kept)
    {
        async Task<List<(string Id, string Label)>> ListAsync(EntryQuery query, JsonObject? where = null)
        {
            where ??= [];
            where[SystemFields.Status] = new JsonObject { ["not"] = EntryStatus.Archived };
            return (await reader.PageAsync(collection, query with { Where = where }, entry => (entry.Id, LabelOf(entry)))).Items;
        }

        var latest = await ListAsync(new EntryQuery { OrderBy = ["-updatedAt"], Limit = Limits.ReferenceChoices });
        if (latest.Count < Limits.ReferenceChoices)
            return latest;

        var found = await ListAsync(
            EntryQuery.All,
            new JsonObject { [SystemFields.Id] = new JsonObject { ["in"] = new JsonArray([.. kept.Select(id => (JsonNode)id)]) } }
        );
        var words = collection.IsSearchable ? Words.In(prompt).Distinct().OrderByDescending(word => word.Length).Take(SearchedWords) : [];
        foreach (var word in words)
            found.AddRange(await ListAsync(new EntryQuery { Search = word, Limit = MatchesPerWord }));
        return [.. found, .. latest];
    }

    private static string LabelOf(Entry entry) =>
        string.Join(
            " | ",
            entry
                .Collection.Model.Fields.Where(field => field.Type is ScalarType { Kind.IsProse: true })
                .Select(field => entry.Values[field.Name].AsText())
                .OfType<string>()
                .Take(LabelFields)
                .Select(text => Wording.Excerpt(text, LongestLabel))
        );
}
