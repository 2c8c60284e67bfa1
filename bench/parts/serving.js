import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { load, privateMiB, startServer } from "./load.js";
import { median, peer, quoin, report, run, settle, sizes, withDatabases, work, write, writeRows } from "./tools.js";

const schema = "model Post { title: String  content: String  slug: String { unique }  status: String { index }  views: Int }";
const reads = ["get", "slug", "list", "last"];
const compared = ["get", "slug", "list", "create"];
const [rounds, seconds] = [3, 3];

async function startPeer(name, probe) {
  const cwd = peer(name);
  run("./setup.sh", [], { cwd });
  for (const suffix of ["-wal", "-shm"]) rmSync(join(cwd, `data.db${suffix}`), { force: true });
  copyFileSync(join(cwd, "seed.db"), join(cwd, "data.db"));
  settle();
  const server = await startServer({ cwd, probe, command: (port) => ["./start.sh", port] });
  return { ...server, name, operations: compared, envFor: () => ({ API: join(cwd, "api.lua"), ROWS: sizes[0] }) };
}

async function transfer(args, rows, options) {
  settle();
  const start = performance.now();
  const child = spawn(quoin, args, { ...options, stdio: "ignore" });
  let peakMiB = 0;
  const watch = setInterval(() => (peakMiB = Math.max(peakMiB, privateMiB(child.pid))), 100);
  const [code] = await once(child, "exit");
  clearInterval(watch);
  assert.equal(code, 0, `quoin ${args[0]} failed`);
  return { rowsPerSecond: (1000 * rows) / (performance.now() - start), peakMiB };
}

async function startQuoin(engine, database, rows) {
  const [name, options] = [`${engine}, ${rows} rows`, { cwd: work, env: { ...process.env, QUOIN_DATABASE: database } }];
  run(quoin, ["sync"], options);
  report(`${name}, import`, await transfer(["import", "Post", `${rows}.jsonl`, "--status", "published"], rows, options));
  // Left to itself, PostgreSQL would do this during some server's turn.
  if (engine !== "SQLite") run("psql", [database, "-c", "VACUUM ANALYZE"]);
  report(`${name}, export`, await transfer(["export", "Post", "--format", "jsonl"], rows, options));
  const [reader, writer] = ["content:read", "content:write"].map((scope) =>
    run(quoin, ["token", "create", "--scope", scope], options).trim(),
  );
  const headers = { Authorization: `Bearer ${reader}` };

  const server = await startServer({
    ...options,
    headers,
    probe: "/api/content/Post/1",
    command: (port) => [quoin, "serve", "--port", port],
  });
  const { nextCursor } = await (await fetch(`${server.url}/api/content/Post?limit=1&offset=${rows - 21}`, { headers })).json();
  const envFor = (operation) => ({
    API: "bench/quoin.lua",
    ROWS: rows,
    CURSOR: nextCursor,
    TOKEN: operation === "create" ? writer : reader,
  });
  return { ...server, name, operations: [...reads, "create"], envFor };
}

/** The servers take turns, round after round, so that a slow spell of the machine falls on all of them. Round 0 warms them up. */
async function measure(servers) {
  for (const server of servers) server.figures = { startMs: server.startMs, privateMiB: 0 };
  for (const operation of [...reads, "create"]) {
    const rates = new Map(servers.filter((server) => server.operations.includes(operation)).map((server) => [server, []]));
    for (let round = 0; round <= rounds; round++) {
      for (const [server, seen] of rates) {
        seen.push(await load(server.url, operation, seconds, server.envFor(operation)));
        server.figures.privateMiB = Math.max(server.figures.privateMiB, privateMiB(server.pid));
      }
    }
    for (const [server, seen] of rates) server.figures[operation] = median(seen.slice(1));
  }
  for (const { name, figures } of servers) report(name, figures);
}

const ratios = (names, above, below) => Object.fromEntries(names.map((name) => [name, above.figures[name] / below.figures[name]]));

export function serving() {
  write(join(work, "laizy/schema.laizy"), schema);
  for (const rows of sizes) writeRows(join(work, `${rows}.jsonl`), rows);

  return withDatabases(sizes.length, async (engines) => {
    const [ours, peers] = [[], []];
    try {
      for (const [engine, databases] of engines)
        for (const [i, rows] of sizes.entries()) ours.push(await startQuoin(engine, databases[i], rows));
      peers.push(await startPeer("keystone", "/api/graphql?query=%7Bpost(where:%7Bid:1%7D)%7Bslug%7D%7D"));
      peers.push(await startPeer("payload", "/api/posts/1"));
      await measure([...peers, ...ours]);
    } finally {
      for (const server of [...peers, ...ours]) await server.stop();
    }

    for (let i = 0; i < ours.length; i += sizes.length) {
      const [small, large] = ours.slice(i);
      for (const theirs of peers) report(`${small.name} over ${theirs.name}`, ratios([...compared, "startMs"], small, theirs));
      report(`${large.name}, cost over that at ${sizes[0]}`, ratios(reads, small, large));
    }
  });
}
