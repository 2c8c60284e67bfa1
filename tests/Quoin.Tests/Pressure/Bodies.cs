namespace Quoin.Tests.Pressure;

/// <summary>Requests of a chosen size.</summary>
internal static class Bodies
{
    public const int KB = 1024;
    public const int MB = 1024 * KB;

    /// <summary>With its system fields and an envelope, an entry with this much text is just inside the limits.</summary>
    public const int LargestText = (16 * MB) - KB;

    public static readonly (string, string) AcceptsMcp = ("Accept", "application/json, text/event-stream");

    public static string Text(int bytes) => new('x', bytes);

    /// <summary>It begins with a line break, since text that needs escaping costs the most to write.</summary>
    public static string Doc(int characters) => $$"""{"body":"\n{{Text(characters - 1)}}"}""";

    public static string ListOf(string item, int count) => $"[{string.Join(',', Enumerable.Repeat(item, count))}]";

    /// <summary>Each counts as 22 values when stored.</summary>
    public static string EmptyBlocks(int count) => $$"""{"blocks":{{ListOf("{}", count)}}}""";

    public static string Batch(IEnumerable<string> operations) => $$"""{"operations":[{{string.Join(',', operations)}}]}""";

    public static string ToolCall(string tool, string arguments) =>
        $$$"""{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"{{{tool}}}","arguments":{{{arguments}}}}}""";
}
