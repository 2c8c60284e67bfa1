import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { median, run } from "./tools.js";

const seconds = 6;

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

/** Starts a server three times, timing each to its first answer that holds a row, and hands the last to `use`. */
export async function withServer({ command, probe, headers, ...options }, use) {
  const starts = [];
  for (let round = 1; round <= 3; round++) {
    const port = await freePort();
    const [url, [program, ...args]] = [`http://127.0.0.1:${port}`, command(port)];
    const start = performance.now();
    const server = spawn(program, args, { ...options, stdio: "ignore" });
    const exit = once(server, "exit");
    try {
      const answer = () =>
        fetch(url + probe, { headers: { "Content-Type": "application/json", ...headers } }).then((reply) => reply.text(), String);
      while (!(await answer()).includes('"slug":"post-')) {
        assert.ok(server.exitCode === null && performance.now() - start < 120_000, `${program} did not start`);
        await sleep(10);
      }
      starts.push(performance.now() - start);
      if (round === 3) return await use({ url, pid: server.pid, startMs: median(starts) });
    } finally {
      server.kill();
      await exit;
    }
  }
}

/** Right answers a second, after a warm-up. A wrong one fails the run. */
export async function load(url, operation, env) {
  const wrk = (duration) => {
    const args = ["-t1", "-c32", `-d${duration}s`, "--timeout", "30s", "-s", "bench/load.lua", url, "--", operation, crypto.randomUUID()];
    return JSON.parse(/^RESULT (.*)/m.exec(run("wrk", args, { env: { ...process.env, ...env } }))[1]);
  };
  wrk(Math.ceil(seconds / 2));
  await sleep(300);
  const { perSecond, bad } = wrk(seconds);
  assert.equal(bad, 0, `${operation} got wrong answers`);
  await sleep(300);
  return perSecond;
}
