using System.Text;
using System.Text.Json.Nodes;
using Quoin.Compose.Parsing;
using Quoin.Compose.Streaming;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;
using Quoin.Schema.Text;
using Quoin.Schema.Values;

namespace Quoin.Compose.Replies;

/// <summary>
/// Shows one part of a reply while the parser is inside it. Text grows; any other single value appears once it is whole
/// and of the right type; an object of a union appears once it is certain which member it is.
/// </summary>
internal sealed class Preview(LiveValue live, Vocabulary vocabulary, FieldType type, Place place, Action? completed = null)
{
    /// <summary>How many wrappers deep the root has been looked for; null below the root.</summary>
    private int? wrappers;
    private Model? model;
    private JsonObject? shownObject;
    private JsonArray? shownList;
    private StringBuilder? shownText;

    /// <summary>Half of a character, which waits for its other half.</summary>
    private string heldBack = "";

    public static Preview OfRoot(LiveValue live, Model model, Vocabulary vocabulary) =>
        new(live, vocabulary, new NestedType(model), Place.Root) { wrappers = 0 };

    public void OpenObject()
    {
        if (wrappers is null && type is NestedType nested)
            Show(nested.Model, []);
    }

    public void OpenList()
    {
        if (type is ListType)
            live.Set(place, shownList = []);
    }

    /// <param name="soFar">The properties before this one.</param>
    public Preview? Property(RawObject soFar, string key)
    {
        if (shownObject is null && Decide(soFar, key) is { } decided)
            Show(decided, soFar.Properties);
        if (shownObject is not { } owner || model is not { } shown)
            return Deeper();

        return Vocabulary.FieldOf(shown, key) is { Pipe: null } field
            ? new Preview(live, vocabulary, field.Type, place.Property(owner, field.Name), () =>
                live.FieldCompleted?.Invoke(owner, place, shown, field)
            )
            : null;
    }

    /// <summary>After an item that could not be shown, the rest wait for the end, so that no index is ever wrong.</summary>
    public Preview? Item(int index)
    {
        if (shownList is null)
            return Deeper();
        if (index != shownList.Count || type is not ListType list)
            return null;
        return new Preview(live, vocabulary, list.Item, place.Item(shownList, index));
    }

    public void Grow(string more)
    {
        var text = heldBack + more;
        var length = text.Length > 0 && char.IsHighSurrogate(text[^1]) ? text.Length - 1 : text.Length;
        (var piece, heldBack) = (text[..length], text[length..]);
        if (!type.IsText || length == 0 || TextRules.Flaw(piece) is not null)
            return;

        if (shownText is null)
            live.Set(place, piece);
        else
            live.Append(place, piece);
        (shownText ??= new StringBuilder()).Append(piece);
    }

    public void Complete(RawValue raw)
    {
        if (wrappers is not null)
            return;

        if (shownText is not null && raw is RawText { Text: var text })
        {
            CompleteText(text, shownText.ToString());
        }
        else if (shownObject is null && shownList is null)
        {
            var validator = new ValueValidator(Timestamps.Now) { AwaitsPipes = true };
            var value = validator.Value(new Shaper(vocabulary).Shape(raw, type, ValuePath.Root), type, Constraints.None, ValuePath.Root);
            if (value is null || validator.Errors.Count > 0)
                return;
            lock (live.Gate)
            {
                live.Set(place, value);
                AnnounceFields(value, type, place);
            }
        }
        completed?.Invoke();
    }

    private void CompleteText(string text, string shown)
    {
        if (TextRules.Flaw(text) is not null)
            return;
        if (!text.StartsWith(shown, StringComparison.Ordinal))
        {
            live.Set(place, text);
            return;
        }
        if (text.Length > shown.Length)
            live.Append(place, text[shown.Length..]);
        live.Store(place, text);
    }

    /// <summary>The root may lie inside a wrapper, whose keys are none of its own.</summary>
    private Preview? Deeper() =>
        wrappers < Shaper.MostWrappers ? new Preview(live, vocabulary, type, place) { wrappers = wrappers + 1 } : null;

    private Model? Decide(RawObject soFar, string key)
    {
        if (wrappers is not null)
            return type is NestedType root && Vocabulary.FieldOf(root.Model, key) is not null ? root.Model : null;
        if (Shaper.TaggedMember(soFar, type) is { } tagged)
            return tagged.Model;

        // A key that may turn out null, or to be a tag, rules no member out.
        var keys = soFar
            .Properties.Where(property => property.Value is not RawText { IsNull: true })
            .Select(property => property.Key)
            .ToList();
        var fitting = type
            .Alternatives.OfType<NestedType>()
            .Where(member => keys.TrueForAll(known => Vocabulary.FieldOf(member.Model, known) is not null));
        return keys.Count > 0 && UnionChoice.JsonMember(type) is null && fitting.ToList() is [var only] ? only.Model : null;
    }

    private void Show(Model decided, List<(string Key, RawValue Value)> earlier)
    {
        model = decided;
        shownObject = wrappers is not null && live.Kept is { } kept ? kept.DeepClone().AsObject() : [];
        if (decided.CarriesTypeTag)
            shownObject[SystemFields.TypeTag] = decided.Name;
        live.Set(place, shownObject);

        var replayed = new RawObject();
        foreach (var (key, value) in earlier)
            Property(replayed, key)?.Complete(value);
    }

    private void AnnounceFields(JsonNode? value, FieldType declared, Place at)
    {
        switch (value, value is null ? null : UnionChoice.OfStored(value, declared))
        {
            case (JsonArray items, ListType list):
                for (var i = 0; i < items.Count; i++)
                    AnnounceFields(items[i], list.Item, at.Item(items, i));
                break;
            case (JsonObject owner, NestedType nested):
                foreach (var field in nested.Model.Fields.Where(field => field.Pipe is null))
                {
                    AnnounceFields(owner[field.Name], field.Type, at.Property(owner, field.Name));
                    live.FieldCompleted?.Invoke(owner, at, nested.Model, field);
                }
                break;
        }
    }
}
