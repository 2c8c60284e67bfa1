import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { median, run } from "./tools.js";

async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  return port;
}

/** A process's own memory, without the files that it maps. */
export function privateMiB(pid) {
  return Number(/RssAnon:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1] ?? 0) / 1024;
}

/** Starts a server, and times it to its first answer that holds a row. */
async function startOnce({ command, probe, headers, ...options }) {
  const port = await freePort();
  const [url, [program, ...args]] = [`http://127.0.0.1:${port}`, command(port)];
  const start = performance.now();
  const server = spawn(program, args, { ...options, stdio: "ignore" });
  const exit = once(server, "exit");
  const stop = () => server.kill() && exit;
  const answer = () =>
    fetch(url + probe, { headers: { "Content-Type": "application/json", ...headers } }).then((reply) => reply.text(), String);
  while (!(await answer()).includes('"slug":"post-')) {
    if (server.exitCode !== null || performance.now() - start > 120_000) {
      await stop();
      assert.fail(`${program} did not start`);
    }
    await sleep(10);
  }
  return { url, pid: server.pid, stop, startMs: performance.now() - start };
}

/** Starts a server five times, for the median, and leaves the last running. */
export async function startServer(options) {
  const starts = [];
  for (;;) {
    const server = await startOnce(options);
    if (starts.push(server.startMs) === 5) return { ...server, startMs: median(starts) };
    await server.stop();
  }
}

/** Right answers a second. A wrong one fails the run. */
export async function load(url, operation, seconds, env) {
  const args = ["-t1", "-c32", `-d${seconds}s`, "--timeout", "30s", "-s", "bench/load.lua", url, "--", operation, crypto.randomUUID()];
  const { perSecond, bad } = JSON.parse(/^RESULT (.*)/m.exec(run("wrk", args, { env: { ...process.env, ...env } }))[1]);
  assert.equal(bad, 0, `${operation} got wrong answers`);
  // The requests that were in flight must not run into the next server's turn.
  await sleep(400);
  return perSecond;
}
