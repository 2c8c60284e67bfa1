import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { answer, applyPatch, hangUp, serve } from "./support.js";

const event = (id, name, data) => `id: ${id}\nevent: ${name}\ndata: ${JSON.stringify(data)}\n\n`;
const set = (path, value) => ({ op: "set", path, value });
const append = (path, value) => ({ op: "append", path, value });
const job = event(1, "job", { id: "j1" });
const linesOf = (requests) => requests.map(({ line }) => line);

async function valuesOf(composing) {
  const values = [];
  for await (const value of composing) values.push(value);
  return values;
}

test("patches set and append at a JSON Pointer", () => {
  const patches = [set("", {}), set("/list", []), set("/list/0", { text: "a" }), append("/list/0/text", "b"), set("/a~1b~01", 1)];
  assert.deepEqual(patches.reduce(applyPatch, undefined), { list: [{ text: "ab" }], "a/b~1": 1 });
});

test("a patch leaves the value before as it was, and shares what it does not touch", () => {
  const before = { list: [{ text: "a" }, { text: "b" }] };
  const after = applyPatch(before, append("/list/1/text", "c"));
  assert.deepEqual(before, { list: [{ text: "a" }, { text: "b" }] });
  assert.equal(after.list[0], before.list[0]);
});

test("a stream gives decoded values, wherever its bytes are cut", async (t) => {
  const at = new Date(0);
  const stream = `${job}: keep-alive\n\n${event(2, "patch", set("", { title: "é🙂" }))}${event(3, "done", { value: { at } })}`;
  const { posts } = await serve(t, async (response) => {
    for (const byte of Buffer.from(stream)) await setTimeout(1, response.write(Buffer.of(byte)));
    response.end();
  });
  const composing = posts.compose("Write");
  assert.deepEqual(await valuesOf(composing), [{ title: "é🙂" }, { at }]);
  assert.deepEqual(await composing, { at });
});

test("a broken stream is resumed after its last whole event, also through an outage", async (t) => {
  const rest = event(3, "patch", append("/title", "b")) + event(4, "done", { value: { title: "ab!" } });
  const start = job + event(2, "patch", set("", { title: "a" })) + rest.slice(0, 30);
  let first;
  const { posts, requests } = await serve(t, (response) => (first = response).write(start), answer(503), answer(200, rest));

  const titles = [];
  for await (const { title } of posts.compose("Write")) {
    titles.push(title);
    hangUp(first);
  }
  assert.deepEqual(titles, ["a", "ab", "ab!"]);
  assert.deepEqual(linesOf(requests), ["POST /api/compose/Post", "GET /api/jobs/j1/events?after=2", "GET /api/jobs/j1/events?after=2"]);
});

test("a retry starts the value anew", async (t) => {
  const stream = job + event(2, "patch", set("", { title: "a" })) + event(3, "retry", {}) + event(4, "done", { value: {} });
  const { posts } = await serve(t, answer(200, stream));
  const values = [];
  for await (const { value } of posts.compose("Write").steps()) values.push(value);
  assert.deepEqual(values, [undefined, { title: "a" }, undefined, {}]);
});

for (const [name, answers, expected] of [
  [
    "a failed job names itself",
    [answer(200, job + event(2, "error", { code: "refused", message: "No." }))],
    { code: "refused", job: "j1" },
  ],
  ["a compose with no job yet is not sent twice", [hangUp], { code: "network_error" }],
  ["a refusal ends the resuming", [answer(200, job), answer(404, { code: "job_not_found" })], { code: "job_not_found" }],
]) {
  test(name, async (t) => {
    const { posts, requests } = await serve(t, ...answers);
    const composing = posts.compose("Write");
    await assert.rejects(valuesOf(composing), expected);
    await assert.rejects(composing, expected);
    assert.equal(requests.length, answers.length);
  });
}

test("cancelling waits for the job's id", async (t) => {
  let stream;
  const cancel = (response) => {
    stream.end(event(2, "error", { code: "cancelled", message: "Cancelled." }));
    response.writeHead(204).end();
  };
  const { posts, requests } = await serve(t, (response) => (stream = response).write(job), cancel);
  const composing = posts.compose("Write");
  await composing.cancel();
  await assert.rejects(composing, { code: "cancelled" });
  assert.deepEqual(linesOf(requests), ["POST /api/compose/Post", "POST /api/jobs/j1/cancel"]);
});
