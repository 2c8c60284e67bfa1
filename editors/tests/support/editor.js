import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { createProtocolConnection, StreamMessageReader, StreamMessageWriter } from "vscode-languageserver-protocol/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { executable } from "../../../tests/executable.js";

const capabilities = {
  workspace: { workspaceEdit: { documentChanges: true, resourceOperations: ["create", "rename"] } },
  textDocument: { completion: { completionItem: { snippetSupport: true } } },
};

/** `quoin lsp` in a temporary project, driven by VS Code's own protocol client. In a text, "‸" marks the cursor. */
export async function startEditor(files = {}) {
  const root = mkdtempSync(join(tmpdir(), "quoin é #lsp-"));
  const write = (path, text) => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  };
  for (const [path, text] of Object.entries(files)) write(join(root, path), text);

  const server = spawn(executable, ["lsp", "--stdio"]);
  const connection = createProtocolConnection(new StreamMessageReader(server.stdout), new StreamMessageWriter(server.stdin));
  const documents = new Map();
  const waiting = new Map();
  const uri = (path) => pathToFileURL(join(root, path)).href;
  const editor = { root, server, connection, uri, log: "" };
  server.stderr.on("data", (chunk) => (editor.log += chunk));
  connection.onNotification("textDocument/publishDiagnostics", (published) =>
    waiting.get(fileURLToPath(published.uri))?.(published.diagnostics),
  );
  connection.listen();
  await connection.sendRequest("initialize", { processId: process.pid, rootUri: uri(""), capabilities });

  return Object.assign(editor, {
    diagnostics: (path) => new Promise((resolve) => waiting.set(join(root, path), resolve)),

    /** Opens or replaces a document, and returns the arguments of a request at its cursor. */
    async type(path, marked) {
      const text = marked.replace("‸", "");
      const textDocument = { uri: uri(path), version: 1 };
      const published = editor.diagnostics(path);
      if (documents.has(path)) await connection.sendNotification("textDocument/didChange", { textDocument, contentChanges: [{ text }] });
      else
        await connection.sendNotification("textDocument/didOpen", {
          textDocument: { ...textDocument, languageId: path.split(".").at(-1), text },
        });
      documents.set(path, TextDocument.create(textDocument.uri, "", 1, text));
      const position = documents.get(path).positionAt(Math.max(0, marked.indexOf("‸")));
      return { diagnostics: await published, at: { textDocument, position, range: { start: position, end: position } } };
    },

    async ask(method, path, marked, more) {
      return connection.sendRequest(`textDocument/${method}`, { ...(await editor.type(path, marked)).at, ...more });
    },

    /** Saves the open documents, and applies a workspace edit to the files. */
    apply({ changes = {}, documentChanges = [] }) {
      for (const [path, document] of documents) write(join(root, path), document.getText());
      for (const change of [...documentChanges, ...Object.entries(changes).map(([uri, edits]) => ({ textDocument: { uri }, edits }))]) {
        const path = fileURLToPath(change.uri ?? change.oldUri ?? change.textDocument.uri);
        if (change.kind === "create") write(path, "");
        else if (change.kind === "rename") renameSync(path, fileURLToPath(change.newUri));
        else write(path, TextDocument.applyEdits(TextDocument.create("", "", 1, readFileSync(path, "utf8")), change.edits));
      }
    },

    read: (path) => readFileSync(join(root, path), "utf8"),

    async stop() {
      await connection.sendRequest("shutdown");
      const exit = once(server, "exit");
      await connection.sendNotification("exit");
      const [code] = await exit;
      connection.dispose();
      rmSync(root, { recursive: true });
      return code;
    },
  });
}
