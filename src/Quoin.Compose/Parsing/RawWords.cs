namespace Quoin.Compose.Parsing;

/// <summary>Words without quotes that are not text.</summary>
internal static class RawWords
{
    public static bool IsNull(ReadOnlySpan<char> word) => word is "" or "null" or "None" or "Null" or "NULL" or "nil" or "undefined";

    public static bool? AsBoolean(ReadOnlySpan<char> word) =>
        word switch
        {
            "true" or "True" or "TRUE" => true,
            "false" or "False" or "FALSE" => false,
            _ => null,
        };

    public static bool IsKeyword(ReadOnlySpan<char> word) => IsNull(word) || AsBoolean(word) is not null;

    /// <summary>Stands where the model left content out.</summary>
    public static bool IsEllipsis(ReadOnlySpan<char> words) => words is ['.', '.', '.', ..] or ['…', ..];
}
