import { type ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { findQuoin } from "./locate";

let client: LanguageClient | undefined;

async function start(context: ExtensionContext): Promise<void> {
  const folders = workspace.workspaceFolders?.map((folder) => folder.uri.fsPath) ?? [];
  const command = workspace.getConfiguration("quoin").get<string>("path") || findQuoin(folders, process.env.PATH ?? "", process.platform);
  if (!command) {
    void window.showWarningMessage(
      "Quoin was not found, so schemas only get highlighting. Add its npm package to this project, install its .NET tool, or set quoin.path. Then reload the window.",
    );
    return;
  }

  const files = workspace.createFileSystemWatcher("**/{*.laizy,*.flowform,quoin.json,functions/*,renderers/*}");
  context.subscriptions.push(files);
  // Windows runs npm's .cmd shims only through a shell.
  const shell = command.endsWith(".cmd");
  client = new LanguageClient(
    "quoin",
    "Quoin",
    { command: shell ? `"${command}"` : command, args: ["lsp"], options: { shell } },
    {
      documentSelector: ["laizy", "flowform"].flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme }))),
      synchronize: { fileEvents: files },
    },
  );
  await client.start();
}

export async function activate(context: ExtensionContext): Promise<void> {
  if (workspace.isTrusted) await start(context);
  else context.subscriptions.push(workspace.onDidGrantWorkspaceTrust(() => start(context)));
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
