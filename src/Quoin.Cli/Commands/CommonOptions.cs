using System.CommandLine;
using Quoin.Cli.Output;
using Quoin.Cli.Projects;

namespace Quoin.Cli.Commands;

internal static class CommonOptions
{
    public static readonly Option<string> Project = new("--project")
    {
        Description = "The project's folder. By default the current one.",
        HelpName = "DIR",
        Recursive = true,
    };

    public static readonly Option<string> Schema = new("--schema")
    {
        Description = "A schema file, or a folder of them.",
        HelpName = "PATH",
        Recursive = true,
    };

    public static readonly Option<string> Llm = new("--llm")
    {
        Description = "openai/ID, anthropic/ID, gemini/ID, ollama/ID or sample.",
        HelpName = "MODEL",
    };

    public static readonly Option<bool> Json = new("--json") { Description = "Print the result as JSON." };

    public static readonly Option<string> Port = new("--port") { Description = "3000 by default; 0 takes any free port.", HelpName = "N" };

    public static Project OpenProject(this ParseResult parsed)
    {
        var project = new Project(parsed.GetValue(Project), parsed.GetValue(Schema));
        if (parsed.GetValue(Llm) is { } llm)
            project.Settings.Override("QUOIN_LLM", llm);
        return project;
    }

    public static int? PortOf(ParseResult parsed)
    {
        if (parsed.GetValue(Port) is not { } text)
            return null;
        return ushort.TryParse(text, out var port) ? port : throw new UsageException("--port takes a number from 0 to 65535.");
    }

    /// <summary>An option that takes one of a few words.</summary>
    public static Option<string> Choice(string name, string description, params string[] words) =>
        new Option<string>(name) { Description = description }.AcceptOnlyFromAmong(words);

    public static T? Parse<T>(this ParseResult parsed, Option<string> choice)
        where T : struct, Enum => parsed.GetValue(choice) is { } word ? Enum.Parse<T>(word, ignoreCase: true) : null;

    /// <summary>The values of an option that may be repeated, or given once with commas.</summary>
    public static List<string> Items(this ParseResult parsed, Option<string[]> list) =>
        [
            .. (parsed.GetValue(list) ?? []).SelectMany(value =>
                value.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            ),
        ];
}
