using System.CommandLine;
using System.CommandLine.Parsing;
using System.Runtime.InteropServices;
using Quoin.Cli.Output;
using Quoin.Schema.Text;

namespace Quoin.Cli.Commands;

/// <summary>Runs a command and turns whatever goes wrong into one message and an exit code.</summary>
internal static class Invocation
{
    public static async Task<int> RunAsync(ParseResult parsed)
    {
        try
        {
            RefuseWrongUsage(parsed);
            return await parsed.InvokeAsync(
                new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
            );
        }
        catch (UsageException wrong)
        {
            Terminal.Error($"{wrong.Message} See \"{string.Join(' ', Names(parsed.CommandResult))} --help\".");
            return ExitCode.WrongUsage;
        }
        catch (Exception error)
        {
            ErrorReport.Show(error);
            return ExitCode.Failed;
        }
    }

    /// <summary>Runs work that stops in good order on the first Ctrl-C or SIGTERM. A second one ends the process.</summary>
    public static async Task<T> InterruptibleAsync<T>(Func<CancellationToken, Task<T>> work)
    {
        using var interrupted = new CancellationTokenSource();
        void Handle(PosixSignalContext signal)
        {
            signal.Cancel = !interrupted.IsCancellationRequested;
            interrupted.Cancel();
        }

        using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle);
        using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle);
        return await work(interrupted.Token);
    }

    private static void RefuseWrongUsage(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        // The parser would take a misspelt option for a prompt or a file's name.
        var strayOption = parsed
            .Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash)
            .FirstOrDefault(token =>
                token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal) && !token.Value.Contains(' ')
            )
            ?.Value;
        if ((strayOption ?? (parsed.Errors.Count > 0 && parsed.UnmatchedTokens is [var first, ..] ? first : null)) is { } unknown)
        {
            var known = command
                .Subcommands.Select(sub => sub.Name)
                .Concat(command.Options.Concat(parsed.RootCommandResult.Command.Options).Select(option => option.Name));
            throw new UsageException(
                $"{command.Name} does not take {Wording.Quote(unknown)}.{(Spelling.Closest(unknown, known) is { } meant ? $" Did you mean \"{meant}\"?" : "")}"
            );
        }
        if (parsed.Errors is [var error, ..])
        {
            throw new UsageException(
                command.Subcommands.Count > 0 && command.Action is null
                    ? $"Name a command: {Wording.List(command.Subcommands.Select(sub => sub.Name), most: int.MaxValue)}."
                    : string.Join(' ', error.Message.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
            );
        }
    }

    private static IEnumerable<string> Names(SymbolResult? result) =>
        result is CommandResult command ? Names(command.Parent).Append(command.Command.Name) : [];
}
