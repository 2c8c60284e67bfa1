using System.CommandLine;
using System.Text;
using Quoin.Cli.Commands;

if (args is [Quoin.Pictures.Worker.Argument])
    return PictureWorkerEntry.Run();

Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

var root = new RootCommand("One schema file gives you a typed content backend that an LLM can write into.")
{
    CommonOptions.Project,
    CommonOptions.Schema,
    InitCommand.Create(),
    DevCommand.Create(),
    CheckCommand.Create(),
    FmtCommand.Create(),
    GenerateCommand.Create(),
    SyncCommand.Create(),
    ServeCommand.Create(),
    ComposeCommand.Create(),
    TokenCommand.Create(),
    UserCommand.Create(),
    ImportCommand.Create(),
    ExportCommand.Create(),
    AssetsCommand.Create(),
    BackupCommand.Create(),
    RestoreCommand.Create(),
    LspCommand.Create(),
    McpCommand.Create(),
};

// A prompt may start with "@", which must not name a file of arguments.
return await Invocation.RunAsync(root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null }));
