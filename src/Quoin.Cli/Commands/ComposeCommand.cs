using System.CommandLine;
using Quoin.Application.Composing;
using Quoin.Cli.Composing;
using Quoin.Cli.Output;

namespace Quoin.Cli.Commands;

internal static class ComposeCommand
{
    private static readonly Argument<string?> Prompt = new("PROMPT")
    {
        Description = "What to write; \"-\" reads it from standard input.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private static readonly Option<string> Model = new("--model")
    {
        Description = "The model to write. By default the only @entry.",
        HelpName = "M",
    };
    private static readonly Option<bool> Save = new("--save") { Description = "Store the result as a draft." };
    private static readonly Option<bool> Events = new("--events")
    {
        Description = "Print the events as they happen, one JSON object a line.",
    };
    private static readonly Option<string> Entry = new("--entry") { Description = "Revise this stored entry.", HelpName = "ID" };
    private static readonly Option<string[]> Fields = new("--fields")
    {
        Description = "With --entry, the only fields that may change.",
        HelpName = "FIELD,…",
    };
    private static readonly Option<string[]> Fill = new("--fill")
    {
        Description = "Fill these fields where they are unset, across the collection.",
        HelpName = "FIELD,…",
    };
    private static readonly Option<string> Where = new("--where")
    {
        Description = "With --fill, only the entries that match.",
        HelpName = "JSON",
    };

    public static Command Create()
    {
        var command = new Command("compose", "Have the LLM write a value of a model.")
        {
            Prompt,
            Model,
            Save,
            Events,
            Entry,
            Fields,
            Fill,
            Where,
            CommonOptions.Llm,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed)
    {
        var prompt = parsed.GetValue(Prompt) is "-" ? await Console.In.ReadToEndAsync() : parsed.GetValue(Prompt);
        var (entry, fields) = (parsed.GetValue(Entry), parsed.Items(Fields));
        if (parsed.Items(Fill) is [_, ..] filled)
        {
            if (parsed.GetValue(Events) || entry is not null || fields.Count > 0)
                throw new UsageException("--fill does not go with --events, --entry or --fields.");
            var model = parsed.GetValue(Model) ?? throw new UsageException("--fill needs --model.");
            return await Invocation.InterruptibleAsync(stop =>
                FillRun.RunAsync(parsed.OpenProject(), model, filled, prompt, parsed.GetValue(Where), stop)
            );
        }

        if (string.IsNullOrWhiteSpace(prompt))
            throw new UsageException("Say what to write, as in: quoin compose \"A short talk about tides\".");
        if (parsed.GetValue(Where) is not null || (fields.Count > 0 && entry is null))
            throw new UsageException("--where goes with --fill, and --fields with --entry.");

        var order = new ComposeOrder(prompt)
        {
            Entry = entry,
            Fields = fields.Count > 0 ? fields : null,
            Saves = parsed.GetValue(Save),
        };
        var run = new ComposeRun(parsed.GetValue(Model), order, parsed.GetValue(Events));
        return await Invocation.InterruptibleAsync(stop => run.RunAsync(parsed.OpenProject, stop));
    }
}
