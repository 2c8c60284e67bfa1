import assert from "node:assert/strict";
import { once } from "node:events";
import { get } from "node:http";
import { createInterface } from "node:readline";
import { setTimeout } from "node:timers/promises";
import { startProject } from "../../studio/tests/support/project.js";
import { privateMiB } from "./load.js";
import { median, report, withDatabases } from "./tools.js";

const followers = 1000;
const writes = 100;
const schedules = 20;
const files = { "laizy/schema.laizy": "model Post { title: String }" };

/** Resolves once the stream is open. `hear` gets the id of each entry that it tells of. */
async function follow(url, token, hear) {
  const request = get(`${url}/api/changes`, { agent: false, headers: { Authorization: `Bearer ${token}`, Accept: "text/event-stream" } });
  const [response] = await once(request, "response");
  assert.equal(response.statusCode, 200);
  createInterface({ input: response })
    .on("line", (line) => line.includes('"changed"') && hear(JSON.parse(line.slice("data: ".length)).id))
    .on("error", () => {});
  return request;
}

async function until(holds) {
  for (const start = Date.now(); !holds(); await setTimeout(5)) assert.ok(Date.now() - start < 60_000);
}

/** From sending a write to one node until each follower of the other has it. */
async function timeFollowers(writer, followed, token) {
  const create = () => writer.api("POST", "/api/content/Post", { title: "New", _status: "published" });
  await followed.api("GET", "/api/changes");
  await create();
  const before = privateMiB(followed.pid);

  let arrivals = [];
  const streams = [];
  while (streams.length < followers) streams.push(await follow(followed.url, token, (id) => arrivals.push([id, performance.now()])));
  const delays = [];
  let most = 0;
  for (let i = 0; i < writes; i++) {
    await setTimeout(100 * Math.random());
    const start = performance.now();
    const { id } = await create();
    await until(() => arrivals.length === followers);
    assert.ok(arrivals.every(([heard]) => heard === id));
    delays.push(...arrivals.map(([, time]) => time - start));
    arrivals = [];
    most = Math.max(most, privateMiB(followed.pid));
  }
  for (const stream of streams) stream.destroy();
  delays.sort((a, b) => a - b);
  return { "median ms": median(delays), "95th percentile ms": delays[Math.floor(0.95 * delays.length)], "more MiB": most - before };
}

/** From a schedule's time until a reader's follower hears of the entry. */
async function timeSchedules(project, token) {
  const heard = new Map();
  const stream = await follow(project.url, token, (id) => heard.set(id, Date.now()));
  const due = new Map();
  for (let i = 0; i < schedules; i++) {
    const { id } = await project.api("POST", "/api/content/Post", { title: "Later" });
    due.set(id, Date.now() + 2000 + 1130 * i);
    await project.api("POST", `/api/content/Post/${id}/publish?at=${new Date(due.get(id)).toISOString()}`);
  }
  await until(() => heard.size === schedules);
  stream.destroy();
  const delays = [...due].map(([id, at]) => heard.get(id) - at);
  return { least: Math.min(...delays), median: median(delays), most: Math.max(...delays) };
}

export function publishing() {
  return withDatabases(1, async (engines) => {
    for (const [engine, [database]] of engines) {
      const start = () => startProject({ command: "serve", files, env: { QUOIN_DATABASE: database } });
      const [writer, followed] = [await start(), await start()];
      try {
        const token = writer.run(["token", "create", "--scope", "content:read"]).trim();
        report(`${followers} followers on ${engine}`, await timeFollowers(writer, followed, token));
        report(`A schedule's delay on ${engine}, in ms`, await timeSchedules(writer, token));
      } finally {
        await Promise.all([writer.stop(), followed.stop()]);
      }
    }
  });
}
