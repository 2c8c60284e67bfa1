using System.Text;
using System.Text.Json.Nodes;
using Quoin.Content.Assets;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;
using Quoin.Schema.Values;

namespace Quoin.Content.Queries;

/// <summary>Makes the links in an answer's Markdown ones that a site can use. It sees entries through the same lens as the read.</summary>
/// <param name="origin">What goes before an asset's path.</param>
internal sealed class LinkResolver(Session session, StoredSchema schema, Lens lens, AnswerBudget budget, string origin)
{
    /// <summary>A parsed text can take a hundred times its size, so requests with longer ones take turns.</summary>
    private const int LongText = 100_000;

    private readonly List<(JsonNode Node, string Text, List<MarkdownAddress> Addresses)> texts = [];

    /// <summary>Takes note of an entry's texts, before its references are expanded.</summary>
    public void Add(JsonObject entry, Model model)
    {
        foreach (var field in model.Fields)
        {
            foreach (var part in ValueWalker.Parts(entry[field.Name], field))
            {
                if (part.Type is ScalarType { Kind: MarkdownScalar } && part.Value.AsText() is { } text && Mentions.MayBeIn(text))
                    Add(part.Value, text);
            }
        }
    }

    public async Task ResolveAsync()
    {
        var addresses = texts.SelectMany(text => text.Addresses).ToList();
        var paths = await PathsOfAsync([.. addresses.Select(EntryIn).OfType<string>().Distinct()]);
        var privateNames = addresses.Select(address => AssetNames.InPath(address.Text)).OfType<string>().Where(AssetNames.IsPrivate);
        var privateAssets = await new AssetRows(session).FindAsync(privateNames);

        string Resolve(MarkdownAddress address)
        {
            if (AssetNames.InPath(address.Text) is { } name)
                return origin + (privateAssets.GetValueOrDefault(name)?.Fetchable(address.Text) ?? address.Text);
            if (EntryIn(address) is not { } id || !paths.TryGetValue(id, out var path))
                return address.Text;
            var rest = address.Text[Mentions.OfEntry(id).Length..];
            return path + (rest is ['?', .. var query] && path.Contains('?') ? $"&{query}" : rest);
        }

        var swaps = new NodeSwaps();
        foreach (var (node, text, own) in texts)
        {
            var (resolved, end) = (new StringBuilder(), 0);
            foreach (var address in own.Where(address => address.Start >= end))
            {
                var target = Resolve(address);
                budget.Spend(target.Length - address.Text.Length);
                resolved.Append(text, end, address.Start - end).Append(target);
                end = address.Start + address.Text.Length;
            }
            swaps.Add(node, resolved.Append(text, end, text.Length - end).ToString());
        }

        swaps.Apply();
    }

    private void Add(JsonNode node, string text)
    {
        session.Cancellation.ThrowIfCancellationRequested();
        if (text.Length > LongText)
            session.Turn?.Weigh(Limits.LightRequestBytes);

        var addresses = MarkdownAddresses
            .In(text)
            .FindAll(address => EntryIn(address) is not null || AssetNames.InPath(address.Text) is not null);
        budget.Include(addresses.Count);
        if (addresses is not [])
            texts.Add((node, text, addresses));
    }

    private static string? EntryIn(MarkdownAddress address) =>
        !address.IsEmbedded
        && address.Text.StartsWith(Mentions.EntryScheme, StringComparison.Ordinal)
        && address.Text[Mentions.EntryScheme.Length..].Split('#', '?')[0] is var id
        && Ids.IsUsable(id)
            ? id
            : null;

    /// <summary>Null where a value is missing, or would make the path lead elsewhere.</summary>
    private static string? Fill(string template, JsonObject entry)
    {
        var path = template;
        foreach (var placeholder in Placeholder.In(template).Reverse())
        {
            var value = placeholder.Steps().Aggregate((JsonNode?)entry, (owner, step) => (owner as JsonObject)?[step.Name]);
            value = value is JsonObject referred ? referred[SystemFields.Id] : value;
            var text = value is null ? "" : value.AsText() ?? JsonText.Write(value);
            if (text is "" or "." or "..")
                return null;
            path = path[..placeholder.Start] + Uri.EscapeDataString(text) + path[placeholder.End..];
        }

        // These would end a link's address in Markdown.
        return path.Replace("(", "%28").Replace(")", "%29").Replace(" ", "%20");
    }

    private async Task<Dictionary<string, string>> PathsOfAsync(List<string> ids)
    {
        var paths = new Dictionary<string, string>();
        foreach (var collection in ids is [] ? [] : schema.Collections)
        {
            if (collection.Model.Preview is not { } template)
                continue;

            var shape = AnswerShape.Parse(
                collection.Model,
                new EntryQuery { Select = [SystemFields.Id, .. Placeholder.In(template).Select(part => part.Text)] }
            );
            var sql = lens.Select(collection, Projection.For(collection, shape).EntryColumnList, session.Dialect.InList("id", "$1"));
            var entries = await session.ListAsync(rows => Entry.Read(rows, collection).ToJson(), sql, CellList.OfText(ids));
            await new Includer(session, schema, lens, budget, EntryQuery.All).ExpandAsync(entries, collection.Model, shape);
            foreach (var entry in entries)
            {
                if (Fill(template, entry) is { } path)
                    paths[entry[SystemFields.Id].AsText() ?? ""] = path;
            }
        }

        return paths;
    }
}
