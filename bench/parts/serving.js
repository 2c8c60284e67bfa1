import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, copyFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import shared from "../peers/rows.cjs";
import { load, privateMiB, withServer } from "./load.js";
import { measureInside, onEachEngine, peer, quoin, report, run, work, write } from "./tools.js";

const sizes = [shared.N, 10 * shared.N];
const schema = "model Post { title: String  content: String  slug: String { unique }  status: String { index }  views: Int }";

async function measurePeer(name, probe, operations) {
  const cwd = peer(name);
  run("./setup.sh", [], { cwd });
  for (const suffix of ["-wal", "-shm"]) rmSync(join(cwd, `data.db${suffix}`), { force: true });
  copyFileSync(join(cwd, "seed.db"), join(cwd, "data.db"));
  return withServer({ cwd, probe, command: (port) => ["./start.sh", port] }, async ({ url, pid, startMs }) => {
    const figures = { startMs };
    for (const operation of operations) figures[operation] = await load(url, operation, { API: join(cwd, "api.lua"), ROWS: shared.N });
    report(name, { ...figures, privateMiB: privateMiB(pid) });
    return figures;
  });
}

async function transfer(args, rows, options) {
  const start = performance.now();
  const child = spawn(quoin, args, { ...options, stdio: "ignore" });
  let peakMiB = 0;
  const watch = setInterval(() => (peakMiB = Math.max(peakMiB, privateMiB(child.pid))), 100);
  const [code] = await once(child, "exit");
  clearInterval(watch);
  assert.equal(code, 0, `quoin ${args[0]} failed`);
  return { rowsPerSecond: (1000 * rows) / (performance.now() - start), peakMiB };
}

function writeRows(file, rows) {
  write(file, "");
  for (let first = 1; first <= rows; first += 10_000) {
    const lines = Array.from({ length: Math.min(10_000, rows - first + 1) }, (_, i) => `${JSON.stringify(shared.row(first + i))}\n`);
    appendFileSync(file, lines.join(""));
  }
}

async function measureQuoin(title, database, rows) {
  const options = { cwd: work, env: { ...process.env, QUOIN_DATABASE: database } };
  run(quoin, ["sync"], options);
  report(`${title}, import`, await transfer(["import", "Post", "rows.jsonl", "--status", "published"], rows, options));
  report(`${title}, export`, await transfer(["export", "Post", "--format", "jsonl"], rows, options));
  const [reader, writer] = ["content:read", "content:write"].map((scope) =>
    run(quoin, ["token", "create", "--scope", scope], options).trim(),
  );
  const headers = { Authorization: `Bearer ${reader}` };

  return withServer(
    { ...options, headers, probe: "/api/content/Post/1", command: (port) => [quoin, "serve", "--port", port] },
    async ({ url, pid, startMs }) => {
      const { nextCursor } = await (await fetch(`${url}/api/content/Post?limit=1&offset=${rows - 21}`, { headers })).json();
      const figures = { startMs, privateMiB: 0 };
      for (const operation of ["get", "slug", "list", "last", "create"]) {
        figures[operation] = await load(url, operation, {
          API: "bench/quoin.lua",
          ROWS: rows,
          CURSOR: nextCursor,
          TOKEN: operation === "create" ? writer : reader,
        });
        figures.privateMiB = Math.max(figures.privateMiB, privateMiB(pid));
      }
      report(title, figures);
      return figures;
    },
  );
}

const ratios = (names, above, below) => Object.fromEntries(names.map((name) => [name, above[name] / below[name]]));

export async function serving() {
  const compared = ["get", "slug", "list", "create"];
  const peers = {
    keystone: await measurePeer("keystone", "/api/graphql?query=%7Bpost(where:%7Bid:1%7D)%7Bslug%7D%7D", compared),
    payload: await measurePeer("payload", "/api/posts/1", compared),
  };

  write(join(work, "laizy/schema.laizy"), schema);
  const smallest = {};
  for (const rows of sizes) {
    writeRows(join(work, "rows.jsonl"), rows);
    await onEachEngine(async (engine, database) => {
      if (engine !== "SQLite" && rows !== sizes[0]) return;
      const figures = await measureQuoin(`${engine}, ${rows} rows`, database, rows);
      if (smallest[engine])
        return report(`  cost over that at ${sizes[0]} rows`, ratios(["get", "slug", "list", "last"], smallest[engine], figures));
      smallest[engine] = figures;
      for (const [name, theirs] of Object.entries(peers)) report(`  over ${name}`, ratios([...compared, "startMs"], figures, theirs));
    });
  }
}

export async function migrations() {
  for (const rows of sizes)
    await onEachEngine((engine, database) => report(`Sync, ${engine}, ${rows} rows`, measureInside("migrations", database, rows)));
}
