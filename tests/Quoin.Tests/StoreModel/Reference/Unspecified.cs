using System.Text.Json.Nodes;

namespace Quoin.Tests.StoreModel.Reference;

/// <summary>Where the manual is silent, the reference does not guess. A value is then not compared, and a step is not taken.</summary>
internal static class Unspecified
{
    private const string Mark = "(unspecified)";

    public static JsonNode Value => Mark;

    public static bool Is(JsonNode? value) => value is JsonValue && $"{value}" == Mark;

    /// <summary>Gives up the current step.</summary>
    public static void When(bool holds, string question)
    {
        if (holds)
            throw new UnspecifiedException(question);
    }
}

internal sealed class UnspecifiedException(string question) : Exception(question);
