using System.Text.Json.Nodes;
using Quoin.Application.Assets;
using Quoin.Content.Callers;
using Quoin.Content.Entries;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;
using Quoin.Schema.Values;

namespace Quoin.Application.Writing;

/// <summary>
/// Sample entries for a new database: <c>{"Model": [entries]}</c>. An entry may choose its id for later ones to refer
/// to, and an Image or File that starts with "./" is uploaded from the project.
/// </summary>
/// <param name="locate">The path of a file that an entry names; null where it lies outside the project.</param>
internal sealed class Seeds(EntryStore store, AssetIntake intake, Caller caller, Func<string, string?> locate)
{
    public const string FileName = "seed.json";

    /// <summary>Returns the number of entries.</summary>
    public async Task<int> LoadAsync(JsonNode json)
    {
        if (json is not JsonObject seeds || seeds.Any(pair => pair.Value is not JsonArray))
            throw new QuoinException(
                Failure.Invalid,
                "bad_seed",
                $"{FileName} should look like {{\"Model\": [entries]}}. It was not loaded."
            );

        var schema = await store.SchemaAsync();
        var entries = seeds
            .SelectMany(pair =>
                (pair.Value as JsonArray ?? []).Select((entry, i) => (Collection: schema.Require(pair.Key), Number: i + 1, Entry: entry))
            )
            .ToList();
        foreach (var (collection, _, entry) in entries)
            await UploadFilesAsync(entry as JsonObject ?? [], collection.Model);

        await store.WriteAsync(caller, async writer =>
        {
            foreach (var (collection, number, entry) in entries)
            {
                var imported = new ImportedEntry(writer.Schema.Require(collection.Name), entry);
                await writer.ImportAsync([imported]);
                if (imported.Errors.Concat(imported.Missing.Select(missing => missing.ToError())).ToList() is [_, ..] errors)
                    throw new QuoinException(
                        Failure.Invalid,
                        "bad_seed",
                        $"{FileName} was not loaded, because of {collection.Name} number {number}. {ValueError.Summarize(errors)}"
                    );
            }
            return true;
        });
        return entries.Count;
    }

    private async Task UploadFilesAsync(JsonObject entry, Model model)
    {
        foreach (var part in ValueWalker.Parts(entry, model))
        {
            if (part.Type is not ScalarType { Kind.IsAsset: true } || part.Value.AsText() is not ['.', '/', ..] name)
                continue;
            // Assets are public, so a seed must not be able to publish a file from outside its project.
            if (locate(name) is not { } path)
                throw new QuoinException(
                    Failure.Invalid,
                    "bad_seed",
                    $"{FileName} names {Wording.Quote(name)}, which is outside the project. It was not loaded."
                );

            await using var file = File.OpenRead(path);
            part.Value.ReplaceWith(
                (await intake.AddAsync(new Upload(file, Path.GetExtension(name), Path.GetFileName(name)), CancellationToken.None)).Url
            );
        }
    }
}
