using System.Text.Json.Nodes;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;

namespace Quoin.Compose.Streaming;

/// <summary>A place in a value: the object or list that holds it, its key or index there, and its JSON Pointer.</summary>
internal readonly record struct Place(JsonNode? Owner, string? Key, int Index, string Pointer)
{
    public static readonly Place Root = new(null, null, 0, "");

    public static string Child(string pointer, string key) => $"{pointer}/{key.Replace("~", "~0").Replace("/", "~1")}";

    public Place Property(JsonObject owner, string key) => new(owner, key, 0, Child(Pointer, key));

    public Place Item(JsonArray owner, int index) => new(owner, null, index, $"{Pointer}/{index}");
}

/// <summary>
/// The value as those who follow the events have it. Every patch goes through here, so whatever the preview got wrong
/// can be put right at the end by comparing. Pipes finish on other threads; hold <see cref="Gate"/> to use several calls as one.
/// </summary>
internal sealed class LiveValue(Action<ComposeEvent> emit)
{
    private JsonNode? root;

    /// <summary>The place of a string that has grown since it was stored.</summary>
    private Place? growing;

    public Lock Gate { get; } = new();

    /// <summary>Fields that the reply will not write, shown from the start.</summary>
    public JsonObject? Kept { get; init; }

    /// <summary>Hears of each field of a model as soon as its value is whole: the object that holds it, and that object's place.</summary>
    public Action<JsonObject, Place, Model, Field>? FieldCompleted { get; set; }

    public void Emit(ComposeEvent happened)
    {
        lock (Gate)
            emit(happened);
    }

    public void Restart(string reason)
    {
        lock (Gate)
        {
            root = null;
            emit(ComposeEvent.Retry(reason));
        }
    }

    public void Close()
    {
        lock (Gate)
            root = null;
    }

    /// <summary>Whether a node is still part of the value, and not of an attempt that was given up.</summary>
    public bool Shows(JsonNode node) => node.Root == root;

    /// <summary>Takes the node itself, which must have no parent.</summary>
    public void Set(Place place, JsonNode? value)
    {
        lock (Gate)
        {
            Store(place, value);
            emit(ComposeEvent.Set(place.Pointer, value?.DeepClone()));
        }
    }

    /// <summary>Extends a string for the followers. <see cref="Store"/> records it once it is whole, which keeps the cost linear.</summary>
    public void Append(Place place, string text)
    {
        lock (Gate)
        {
            growing = place;
            emit(ComposeEvent.Append(place.Pointer, text));
        }
    }

    public void Store(Place place, JsonNode? value)
    {
        lock (Gate)
        {
            if (place == growing)
                growing = null;
            if (place is { Owner: JsonObject owner, Key: { } key })
                owner[key] = value;
            else if (place.Owner is not JsonArray items)
                root = value;
            else if (place.Index == items.Count)
                items.Add(value);
            else
                items[place.Index] = value;
        }
    }

    /// <summary>Sends the patches that turn what is shown into <paramref name="value"/>, which is the shown value from then on.</summary>
    public void Become(JsonObject value)
    {
        lock (Gate)
        {
            // What the followers have of a string that never became whole is not recorded, so it must count as different.
            if (growing is { } unfinished)
                Store(unfinished, new JsonArray());
            Reconcile(root, value, "");
            root = value;
        }
    }

    private void Reconcile(JsonNode? shown, JsonNode? value, string pointer)
    {
        switch (shown, value)
        {
            case (JsonObject old, JsonObject next)
                when old.All(pair => next.ContainsKey(pair.Key))
                    && old[SystemFields.TypeTag].AsText() == next[SystemFields.TypeTag].AsText():
                foreach (var (key, member) in next)
                {
                    if (old.TryGetPropertyValue(key, out var before))
                        Reconcile(before, member, Place.Child(pointer, key));
                    else
                        emit(ComposeEvent.Set(Place.Child(pointer, key), member?.DeepClone()));
                }
                break;
            case (JsonArray old, JsonArray next) when old.Count == next.Count:
                for (var i = 0; i < next.Count; i++)
                    Reconcile(old[i], next[i], $"{pointer}/{i}");
                break;
            case var _ when !JsonNode.DeepEquals(shown, value):
                emit(ComposeEvent.Set(pointer, value?.DeepClone()));
                break;
        }
    }
}
