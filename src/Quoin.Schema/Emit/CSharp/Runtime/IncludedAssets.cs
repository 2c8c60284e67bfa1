namespace Quoin.Client.Media
{
    /// <summary>Marks the property that takes what a read includes of an Image or File.</summary>
    [AttributeUsage(AttributeTargets.Property)]
    internal sealed class IncludedFromAttribute(string name) : Attribute
    {
        public string Name { get; } = name;
    }

    /// <summary>Reads an included field into two properties: its address into its own, and the asset into the one beside it.</summary>
    internal static class IncludedAssets
    {
        public static void Attach(JsonTypeInfo type)
        {
            foreach (var included in type.Type.GetProperties())
            {
                if (included.GetCustomAttribute<IncludedFromAttribute>() is not { } mark)
                    continue;

                // The serializer lists an ignored property too, and one called "includedCover" may be a field's.
                var own = type.Properties.First(property => property.Name == mark.Name && property.Set is not null);
                type.Properties[type.Properties.IndexOf(own)] = Both(type, own, included);
            }
        }

        private static JsonPropertyInfo Both(JsonTypeInfo type, JsonPropertyInfo own, PropertyInfo included)
        {
            var both = type.CreateJsonPropertyInfo(typeof(JsonNode), own.Name);
            var (get, set, isNullable) = (own.Get!, own.Set!, own.IsGetNullable);
            both.Get = owner => JsonSerializer.SerializeToNode(get(owner), own.PropertyType, type.Options);
            both.Set = (owner, value) =>
            {
                var json = (JsonNode?)value;
                set(owner, json is null && isNullable ? null : Addresses(json).Deserialize(own.PropertyType, type.Options));
                if (HasAssets(json))
                    included.SetValue(owner, OnlyAssets(json).Deserialize(included.PropertyType, type.Options));
            };
            return both;
        }

        private static bool HasAssets(JsonNode? json) => json is JsonObject || (json is JsonArray items && items.Any(HasAssets));

        /// <summary>An empty address is included as null.</summary>
        private static JsonNode Addresses(JsonNode? json) =>
            json switch
            {
                JsonArray items => new JsonArray([.. items.Select(Addresses)]),
                JsonObject asset => Addresses(asset["url"]),
                _ => (string?)json ?? "",
            };

        private static JsonNode? OnlyAssets(JsonNode? json) =>
            json is JsonArray items ? new JsonArray([.. items.Select(OnlyAssets)]) : (json as JsonObject)?.DeepClone();
    }
}
