using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using Quoin.LanguageServer.Features;
using Quoin.LanguageServer.Projects;
using Quoin.LanguageServer.Protocol;
using Quoin.Schema.Formatting;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.LanguageServer;

/// <summary>Answers an editor's messages one at a time. Whatever goes wrong with one, the next is still answered.</summary>
internal sealed class Server(MessageStream stream, Func<string, ProjectLayout> locate, Action<string> log)
{
    private const string Capabilities = """
        { "positionEncoding": "utf-16", "textDocumentSync": { "openClose": true, "change": 2, "save": true },
          "completionProvider": { "triggerCharacters": ["@", ":", "\"", "|", ">"] }, "hoverProvider": true, "definitionProvider": true,
          "referencesProvider": true, "documentSymbolProvider": true, "documentFormattingProvider": true,
          "renameProvider": { "prepareProvider": true }, "codeActionProvider": { "codeActionKinds": ["quickfix"] } }
        """;

    private readonly Workspace workspace = new(locate);
    private HashSet<string> flagged = [];
    private JsonNode? client;
    private bool isStale;
    private bool isShutDown;

    /// <summary>True if the editor asked for a shutdown before it left.</summary>
    public async Task<bool> RunAsync()
    {
        var inbox = new BlockingCollection<byte[]>();
        new Thread(() =>
        {
            while (stream.Read() is { } body)
                inbox.Add(body);
            inbox.CompleteAdding();
        })
        {
            IsBackground = true,
        }.Start();

        foreach (var body in inbox.GetConsumingEnumerable())
        {
            if (!await HandleAsync(body))
                break;
            // While keystrokes are queued, the diagnostics of the text in between are of no use.
            if (isStale && inbox.Count == 0)
                Publish();
        }
        return isShutDown;
    }

    private async Task<bool> HandleAsync(byte[] body)
    {
        JsonNode? id = null;
        var wantsAnswer = true;
        try
        {
            var message = Parse(body);
            id = message.At("id")?.DeepClone();
            if (message.At("method").AsText() is not { } method)
                return id is null ? throw new ProtocolException(ProtocolException.InvalidRequest, "The message has no method.") : true;

            wantsAnswer = id is not null;
            if (wantsAnswer)
                stream.Write(new JsonObject { ["id"] = id?.DeepClone(), ["result"] = await AnswerAsync(method, message.At("params")) });
            else
                Notice(method, message.At("params"));
            return method != "exit";
        }
        catch (Exception error)
        {
            var code = (error as ProtocolException)?.Code ?? ProtocolException.InternalError;
            if (!wantsAnswer || code == ProtocolException.InternalError)
                log(code == ProtocolException.InternalError ? error.ToString() : error.Message);
            if (wantsAnswer)
                stream.Write(
                    new JsonObject
                    {
                        ["id"] = id,
                        ["error"] = new JsonObject { ["code"] = code, ["message"] = error.Message },
                    }
                );
            return true;
        }
    }

    private static JsonNode? Parse(byte[] body)
    {
        try
        {
            return JsonNode.Parse(
                LoneSurrogates.Replace(body),
                documentOptions: new JsonDocumentOptions { AllowDuplicateProperties = false }
            );
        }
        catch (JsonException error)
        {
            throw new ProtocolException(ProtocolException.ParseError, error.Message);
        }
    }

    private void Notice(string method, JsonNode? given)
    {
        switch (method)
        {
            case "textDocument/didOpen":
                workspace.Open(
                    given.Text("textDocument", "uri"),
                    given.Text("textDocument", "text"),
                    given.At("textDocument", "languageId").AsText()
                );
                break;
            case "textDocument/didChange":
                foreach (var change in given.At("contentChanges") as JsonArray ?? [])
                    workspace.Change(given.Text("textDocument", "uri"), change);
                break;
            case "textDocument/didClose":
                workspace.Close(given.Text("textDocument", "uri"));
                break;
            case "textDocument/didSave" or "workspace/didChangeWatchedFiles":
                workspace.Forget();
                break;
            default:
                return;
        }
        isStale = true;
    }

    private async Task<JsonNode?> AnswerAsync(string method, JsonNode? given)
    {
        if (method == "initialize")
        {
            client = given.At("capabilities");
            return new JsonObject
            {
                ["capabilities"] = JsonNode.Parse(Capabilities),
                ["serverInfo"] = new JsonObject { ["name"] = "quoin" },
            };
        }
        if (method == "shutdown")
        {
            isShutDown = true;
            return null;
        }

        var unknown = new ProtocolException(ProtocolException.MethodNotFound, $"There is no method {Wording.Quote(method)}.");
        var (project, file) = method.StartsWith("textDocument/", StringComparison.Ordinal)
            ? workspace.Find(given.Text("textDocument", "uri"))
            : throw unknown;
        Occurrence? Pointed() => project.At(file, file.OffsetOf(given.At("position")));
        bool CanEditFiles(string operation) =>
            (client.At("workspace", "workspaceEdit", "resourceOperations") as JsonArray ?? []).Any(item => item.AsText() == operation);

        return method["textDocument/".Length..] switch
        {
            "completion" => new Completion(
                project,
                file,
                file.OffsetOf(given.At("position")),
                client.At("textDocument", "completion", "completionItem", "snippetSupport").AsBoolean() == true
            ).Items(),
            "hover" => Pointed() is { } found ? Hover.Of(project, found) : null,
            "definition" => Pointed() is { } found ? Navigation.Definitions(project, found) : null,
            "references" => Pointed() is { } found
                ? Navigation.References(project, found, given.At("context", "includeDeclaration").AsBoolean() == true)
                : null,
            "documentSymbol" => Navigation.Outline(project.SyntaxOf(file)),
            "formatting" => Formatter.Format(file) is { } text && text != file.Text
                ? new JsonArray(file.Edit(new TextSpan(0, file.Text.Length), text))
                : [],
            "codeAction" => Problems.Fixes(project, file, file.SpanOf(given.At("range")), CanEditFiles("create")),
            "prepareRename" => Pointed() is { } found && Rename.IsPossible(project, found.Symbol) ? file.Range(found.Span) : null,
            "rename" => await new Rename(project, Pointed()?.Symbol, given.Text("newName")).EditsAsync(CanEditFiles("rename")),
            _ => throw unknown,
        };
    }

    private void Publish()
    {
        isStale = false;
        // The old trees are garbage now, so this is nearly free. In mid-compile it would have to move the new ones.
        GC.Collect(0);
        try
        {
            var lists = workspace.Projects.SelectMany(Problems.ByFile).DistinctBy(file => file.Uri).ToList();
            var cleared = flagged.Except(lists.Select(file => file.Uri)).Select(uri => (uri, new JsonArray()));
            foreach (var (uri, diagnostics) in lists.Concat(cleared))
                stream.Write(
                    new JsonObject
                    {
                        ["method"] = "textDocument/publishDiagnostics",
                        ["params"] = new JsonObject { ["uri"] = uri, ["diagnostics"] = diagnostics },
                    }
                );
            flagged = [.. lists.Where(file => file.Diagnostics.Count > 0).Select(file => file.Uri)];
        }
        catch (Exception error)
        {
            log(error.ToString());
        }
    }
}
