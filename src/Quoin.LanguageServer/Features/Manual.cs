using Quoin.Schema.Scalars;

namespace Quoin.LanguageServer.Features;

/// <summary>What hovers and completions say about the names that are built in.</summary>
internal static class Manual
{
    public static readonly IReadOnlyDictionary<string, (string TypeScript, string Meaning)> Types = KnownScalars
        .All.SelectMany(Describe)
        .ToDictionary();

    public static readonly IReadOnlyDictionary<string, string> Attributes = new Dictionary<string, string>
    {
        ["required"] = "A write has to give a value, unless there is a default.",
        ["unique"] =
            "No two entries may have the same value; with \"insensitive\", in any case. On a model: the same values in all of these fields.",
        ["index"] =
            "Makes filtering and sorting by this field quick. With \"natural\", the natural order too. On a model: by these fields together.",
        ["searchable"] = "`search` finds words in this field. The first such field counts most.",
        ["default"] = "What a new entry gets when the write gives nothing. A DateTime takes `\"now\"`.",
        ["minLength"] = "The fewest characters.",
        ["maxLength"] = "The most characters.",
        ["min"] = "The smallest number allowed.",
        ["max"] = "The largest number allowed.",
        ["pattern"] = "A JavaScript regular expression that the text has to match.",
        ["minItems"] = "The fewest items in the list.",
        ["maxItems"] = "The most items in the list.",
        ["accept"] = "The kinds of file that it takes: media types, families such as `image/*`, and extensions, with commas between them.",
        ["maxSize"] = "The most bytes that its file may have.",
        ["onDelete"] =
            "What deleting the referred entry does: `\"restrict\"` refuses, `\"unset\"` clears this, `\"cascade\"` deletes this entry too.",
        ["itemRenderer"] = "The component in `renderers/` that draws each item on the app page.",
        ["description"] = "Help for editors, a comment in generated code, and guidance for the LLM.",
        ["renderer"] = "The component in `renderers/` that draws this on the app page.",
        ["renamedFrom"] = "The former name, so that a sync keeps the data.",
        ["check"] =
            "A condition that every value has to meet, and the message for one that does not. It passes where it depends on an unset field.",
        ["showIf"] = "The Studio shows the field only while this condition holds.",
        ["singleton"] = "The collection has at most one entry, such as a site's settings.",
        ["from"] = "The field that the slug is made from when it has no value. After that it stays.",
        ["once"] = "The pipe runs only while this output is unset.",
        ["stamp"] = "With `\"publish\"`, publishing sets the time, if it is unset.",
        ["inverse"] = "The field of those entries that refers to this one. The list is not stored, and reads show it when it is included.",
        ["orderBy"] = "The order of an inverse's entries, such as `\"-day,title\"`.",
        ["preview"] = "The path of an entry on your site, such as `\"/blog/{slug}\"`. The Studio's Preview opens it under `site.url`.",
        ["label"] = "What the Studio calls it.",
        ["icon"] = "The Studio's icon for this collection or block.",
        ["title"] = "The field that stands for an entry or a block.",
        ["group"] = "The tab that the field is on, or the heading that the collection is under.",
        ["sidebar"] = "The Studio shows the field beside the form.",
        ["readOnly"] = "The Studio does not let anyone change it. The API does.",
        ["entry"] = "The model that a prompt writes. Its results are stored, and it has an app page.",
        ["embedded"] = "Values of this model live inside other entries, and have no collection.",
        ["systemPrompt"] = "Instructions for the LLM whenever it writes this model.",
    };

    public const string Picture = "Makes a picture from a prompt, with the configured image model.";

    private static IEnumerable<(string Name, (string TypeScript, string Meaning))> Describe(Scalar scalar) =>
        scalar
            .OtherNames.Select(name => (name, (scalar.Spellings.TypeScript, $"Another name for {scalar.Name}.")))
            .Prepend((scalar.Name, (scalar.Spellings.TypeScript, scalar.Meaning)));
}
