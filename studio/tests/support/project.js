import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { on, once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { executable } from "../../../tests/executable.js";
import { startLlm } from "./llm.js";
import { startProxy } from "./proxy.js";

/** A project in a temporary folder, served by the real executable. With a `basePath`, it is reached through a proxy. */
export async function startProject({ template, files = {}, command = "dev", env = {}, basePath = "" }) {
  const settings = { ...env, QUOIN_BASE_PATH: basePath };
  const root = mkdtempSync(join(tmpdir(), "quoin-studio-"));
  const llm = await startLlm();
  const { PATH, DOTNET_ROOT } = process.env;
  const options = { cwd: root, env: { PATH, DOTNET_ROOT, HOME: root, ...llm.env, ...settings }, encoding: "utf8", stdio: "pipe" };
  const run = (args, input) => execFileSync(executable, args, { ...options, input });
  const write = (path, text) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  };

  if (template) run(["init", ".", "--template", template]);
  for (const [path, text] of Object.entries(files)) write(path, text);
  if (command === "serve") run(["sync"]);

  const server = spawn(executable, [command, "--port", "0"], options);
  let output = "";
  server.stdout.on("data", (chunk) => server.emit("said", chunk));
  server.stderr.on("data", (chunk) => server.emit("said", chunk));
  let link;
  for await (const [chunk] of on(server, "said", { close: ["close"] })) {
    if ((link = /http:\S+\/studio\/enter\/\S+(?=\s)/.exec((output += chunk))?.[0])) break;
  }
  assert.ok(link, output);

  const { origin } = new URL(link);
  const proxy = basePath ? await startProxy(origin, basePath) : undefined;
  const url = (proxy?.url ?? origin) + basePath;
  link = link.replace(origin + basePath, url);
  const token = run(["token", "create", "--scope", "admin", "--name", "tests"]).trim();
  const api = async (method, path, body) => {
    const response = await fetch(url + path, { method, headers: { Authorization: `Bearer ${token}` }, body: body && JSON.stringify(body) });
    assert.ok(response.ok, await response.clone().text());
    return response.status === 204 ? undefined : response.json();
  };
  const upload = async (query, body) => {
    const response = await fetch(`${url}/api/assets?${query}`, { method: "POST", headers: { Authorization: `Bearer ${token}` }, body });
    assert.ok(response.ok, await response.clone().text());
    return response.json();
  };
  const stop = async () => {
    await proxy?.stop();
    server.kill();
    await once(server, "close");
    rmSync(root, { recursive: true });
  };
  const remove = (path) => rmSync(join(root, path));
  return { url, pid: server.pid, link, llm, run, write, remove, api, upload, stop };
}
