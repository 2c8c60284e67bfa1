import assert from "node:assert/strict";
import { EventEmitter, on, once } from "node:events";
import { test } from "node:test";
import { answer, hangUp, serve } from "./support.js";

const ready = (position) => `id: ${position}\nevent: ready\ndata: ${JSON.stringify({ position })}\n\n`;
const item = (position, model = "Post", type = "changed") =>
  `id: ${position}\ndata: ${JSON.stringify({ position, type, model, id: type === "reset" ? null : "a" })}\n\n`;
const resumedFrom = (requests) => requests.map(({ headers }) => headers["last-event-id"]);

/** An answer that begins with `text` and stays open. `opened` gives its response. */
function stream(text) {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return Object.assign((response) => open(response, response.write(text)), { opened });
}

/** `next(n)` gives the next things that the subscriber hears: "ready", positions and errors' codes. */
function subscribe(t, client, options) {
  const heard = new EventEmitter();
  const queue = on(heard, "it");
  const hear = (what) => heard.emit("it", what);
  const stop = client.$subscribe(({ position }) => hear(position), {
    onReady: () => hear("ready"),
    onError: ({ code }) => hear(code),
    ...options,
  });
  t.after(stop);
  const next = async (count) => (count === 0 ? [] : [(await queue.next()).value[0], ...(await next(count - 1))]);
  return { next, stop };
}

test("a broken stream is resumed after its last whole event, also through an outage", async (t) => {
  const first = stream(ready(1) + item(2) + item(3).slice(0, 30));
  const { client, requests } = await serve(
    t,
    first,
    answer(404, "A proxy's page"),
    answer(503, { code: "disk_full" }),
    stream(ready(2) + item(3)),
  );
  const { next } = subscribe(t, client);
  assert.deepEqual(await next(2), ["ready", 2]);
  hangUp(await first.opened);
  assert.deepEqual(await next(1), [3]);
  assert.deepEqual(resumedFrom(requests), [undefined, "2", "2", "2"]);
  assert.deepEqual([requests[3].line, requests[3].headers.authorization], ["GET /api/changes", "Bearer secret"]);
});

test("a stream that ends before any change is resumed from where it began", async (t) => {
  const { client, requests } = await serve(t, answer(200, ready(7)), stream(ready(7) + item(8)));
  assert.deepEqual(await subscribe(t, client).next(2), ["ready", 8]);
  assert.deepEqual(resumedFrom(requests), [undefined, "7"]);
});

test("a silent stream is given up, and a comment puts that off", async (t) => {
  const { setTimeout } = globalThis;
  const watch = new EventEmitter();
  t.mock.method(globalThis, "setTimeout", (callback, delay, ...rest) => {
    if (delay === 45_000) watch.emit("set", callback);
    return setTimeout(callback, delay, ...rest);
  });
  const first = stream(ready(1));
  const { client, requests } = await serve(t, first, stream(ready(1) + item(2)));
  const { next } = subscribe(t, client);
  await next(1);

  (await first.opened).write(": keep-alive\n\n");
  const [expire] = await once(watch, "set");
  expire();
  assert.deepEqual(await next(1), [2]);
  assert.deepEqual(resumedFrom(requests), [undefined, "1"]);
});

for (const [status, code] of [
  [401, "invalid_token"],
  [403, "forbidden"],
  [404, "unknown_route"],
]) {
  test(`${code} ends every subscription, and a new one starts afresh`, async (t) => {
    const { client, requests } = await serve(t, answer(200, ready(1)), answer(status, { code }), stream(ready(5)));
    for (const { next } of [subscribe(t, client), subscribe(t, client)]) assert.deepEqual(await next(2), ["ready", code]);
    assert.deepEqual(await subscribe(t, client).next(1), ["ready"]);
    assert.deepEqual(resumedFrom(requests), [undefined, "1", undefined]);
  });
}

test("subscribers share a connection, which closes with the last", async (t) => {
  const only = stream(ready(1));
  const { client, requests } = await serve(t, only);
  const all = subscribe(t, client);
  await all.next(1);
  const leaving = new AbortController();
  const authors = subscribe(t, client, { models: ["Author"], signal: leaving.signal });
  subscribe(t, client, { signal: AbortSignal.abort() });

  const response = await only.opened;
  response.write(item(2) + item(3, "Author") + item(4, "Post", "reset") + item(5, null, "reset"));
  assert.deepEqual(await all.next(4), [2, 3, 4, 5]);
  all.stop();
  response.write(item(6, "Author"));
  assert.deepEqual(await authors.next(4), ["ready", 3, 5, 6]);
  leaving.abort();
  await once(response, "close");
  assert.equal(requests.length, 1);
});

test("a subscriber from an earlier position catches up, and the others hear nothing twice", async (t) => {
  const { client, requests } = await serve(t, stream(ready(3) + item(4)), stream(ready(2) + item(3) + item(4) + item(5) + item(6)));
  const early = subscribe(t, client);
  assert.deepEqual(await early.next(2), ["ready", 4]);
  const [behind, ahead] = [subscribe(t, client, { after: 2 }), subscribe(t, client, { after: 5 })];
  assert.deepEqual(await behind.next(5), ["ready", 3, 4, 5, 6]);
  assert.deepEqual(await early.next(2), [5, 6]);
  assert.deepEqual(await ahead.next(2), ["ready", 6]);
  assert.deepEqual(resumedFrom(requests), [undefined, "2"]);
});

test("a reset is heard even where it leads backwards", async (t) => {
  const { client } = await serve(t, stream(ready(90) + item(5, null, "reset") + item(6)));
  assert.deepEqual(await subscribe(t, client, { after: 90 }).next(3), ["ready", 5, 6]);
});

test("a subscriber whose position the stream steps over gets a reset", async (t) => {
  const { client } = await serve(t, stream(ready(1) + item(2) + item(4) + item(5)));
  const heard = [];
  t.after(client.$subscribe(({ position, type }) => heard.push([position, type]), { after: 3 }));
  await subscribe(t, client, { after: 1 }).next(4);
  assert.deepEqual(heard, [
    [4, "reset"],
    [5, "changed"],
  ]);
});

test("a position that the server would refuse does not reach the shared connection", async (t) => {
  const { client } = await serve(t);
  for (const after of [-1, 1.5, NaN, "7"]) assert.throws(() => client.$subscribe(assert.fail, { after }), { code: "invalid_argument" });
});
