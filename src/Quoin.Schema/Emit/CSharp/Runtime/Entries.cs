namespace Quoin.Client
{
    /// <summary>The system fields. They are null or zero in an @entry model's value where it is nested.</summary>
    public abstract record Entry
    {
        [JsonPropertyName("id")]
        public string Id { get; init; } = null!;

        [JsonPropertyName("createdAt"), JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
        public DateTimeOffset CreatedAt { get; init; }

        [JsonPropertyName("updatedAt"), JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
        public DateTimeOffset UpdatedAt { get; init; }

        /// <summary>"draft", "published" or "archived".</summary>
        [JsonPropertyName("_status")]
        public string EntryStatus { get; init; } = null!;

        [JsonPropertyName("_rev"), JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
        public long Revision { get; init; }
    }

    /// <summary>An update: a property that is not set is kept, and one set to null is unset.</summary>
    public abstract record Changes
    {
        internal JsonObject Values { get; private set; } = new();

        protected void Set<T>(string name, T value)
        {
            // A copy made by "with" must not change its original.
            Values = Values.DeepClone().AsObject();
            Values[name] = JsonSerializer.SerializeToNode(value, Connection.Json);
        }
    }

    /// <summary>An entry's id and, where the query included it, the entry.</summary>
    [JsonConverter(typeof(ReferenceConverter))]
    public sealed record Reference<T>(string Id, T? Entry = null)
        where T : Entry
    {
        public static implicit operator Reference<T>(string id) => new(id);

        public static implicit operator Reference<T>(T entry) => new(entry.Id, entry);
    }
}
