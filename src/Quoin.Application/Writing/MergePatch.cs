using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Values;

namespace Quoin.Application.Writing;

/// <summary>RFC 7396, inside each field that a write names. Lists are replaced whole.</summary>
internal static class MergePatch
{
    /// <summary>The plain update that has the same effect.</summary>
    public static JsonNode? Resolve(JsonNode? body, Entry current)
    {
        if (body is not JsonObject given)
            return body;

        var resolved = new JsonObject();
        foreach (var (name, patch) in given)
            resolved[name] = current.Collection.Model.Find(name) is { } field
                ? Apply(patch, patch is JsonObject ? current.Values[name]?.DeepClone() : null, field.Type)
                : patch?.DeepClone();
        return resolved;
    }

    /// <param name="target">It is changed, and may be what comes back.</param>
    private static JsonNode? Apply(JsonNode? patch, JsonNode? target, FieldType? type)
    {
        if (patch is not JsonObject changes)
            return patch?.DeepClone();

        // Another member of a union shares nothing with the one that it replaces.
        var model = (target is null || type is null ? null : UnionChoice.OfStored(target, type) as NestedType)?.Model;
        var changesMember = model is not null && changes[SystemFields.TypeTag].AsText() is { } tag && tag != model.Name;
        var merged = target is JsonObject kept && !changesMember ? kept : [];
        foreach (var (name, change) in changes)
        {
            // In a model, null says what a missing key says, and a misspelt key is still refused.
            if (change is null && model is null)
                merged.Remove(name);
            else
                merged[name] = Apply(change, merged[name], changesMember ? null : model?.Find(name)?.Type);
        }
        return merged;
    }
}
