namespace Quoin.Client
{
    internal sealed class ReferenceConverter : JsonConverterFactory
    {
        public override bool CanConvert(Type typeToConvert) => true;

        public override JsonConverter? CreateConverter(Type typeToConvert, JsonSerializerOptions options) =>
            (JsonConverter?)Activator.CreateInstance(typeof(Of<>).MakeGenericType(typeToConvert.GenericTypeArguments));

        private sealed class Of<T> : JsonConverter<Reference<T>>
            where T : Entry
        {
            public override Reference<T> Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
                reader.TokenType == JsonTokenType.String
                    ? new Reference<T>(reader.GetString()!)
                    : JsonSerializer.Deserialize<T>(ref reader, options)!;

            public override void Write(Utf8JsonWriter writer, Reference<T> value, JsonSerializerOptions options) =>
                writer.WriteStringValue(value.Id);
        }
    }
}
