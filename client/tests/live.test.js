import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate } from "node:timers/promises";
import { keepLive, QuoinError } from "./support.js";

/** A live query whose clock, feed and reads the test works by hand. */
function start(t) {
  t.mock.timers.enable({ apis: ["setTimeout"] });
  const live = { reads: [], shown: [], isSubscribed: true };
  const $subscribe = (change, { onReady, onError }) => {
    Object.assign(live, { change, onReady, onError });
    return () => (live.isSubscribed = false);
  };
  const read = () => new Promise((resolve, reject) => live.reads.push({ resolve, reject }));
  live.stop = keepLive({ $subscribe }, read, undefined, ({ data, error }) => live.shown.push([data, error?.code]));
  live.settle = async () => {
    await setImmediate();
    t.mock.timers.runAll();
    return live.reads.length;
  };
  return live;
}

test("a read that began before the feed was ready is repeated, and a later one is not", async (t) => {
  const live = start(t);
  await live.settle();
  live.onReady();
  live.reads[0].resolve("early");
  assert.equal(await live.settle(), 2);
  live.reads[1].resolve("late");
  assert.equal(await live.settle(), 2);
});

test("changes during a read wait for its answer, and make one more read together", async (t) => {
  const live = start(t);
  live.onReady();
  await live.settle();
  for (let i = 0; i < 100; i++) live.change();
  assert.equal(await live.settle(), 1);
  live.reads[0].resolve("old");
  await live.settle();
  live.reads[1].resolve("new");
  assert.equal(await live.settle(), 2);
  assert.deepEqual(
    live.shown.map(([data]) => data),
    ["old", "new"],
  );
});

test("a read is tried again after an outage, and after a refusal only when something changes", async (t) => {
  const live = start(t);
  await live.settle();
  live.reads[0].reject(new QuoinError("", { code: "network_error" }));
  await live.settle();
  live.reads[1].resolve("a");
  live.change();
  await live.settle();
  live.reads[2].reject(new QuoinError("", { code: "bad_query", status: 400 }));
  assert.equal(await live.settle(), 3);
  assert.deepEqual(live.shown, [
    [undefined, "network_error"],
    ["a", undefined],
    ["a", "bad_query"],
  ]);
  live.change();
  assert.equal(await live.settle(), 4);
});

test("an answer does not hide that the feed has refused", async (t) => {
  const live = start(t);
  await live.settle();
  live.onError(new QuoinError("", { code: "forbidden", status: 403 }));
  live.reads[0].resolve("a");
  await live.settle();
  assert.deepEqual(live.shown.at(-1), ["a", "forbidden"]);
});

test("nothing is shown or read once it is stopped", async (t) => {
  const live = start(t);
  await live.settle();
  live.change();
  live.stop();
  live.reads[0].resolve("late");
  assert.deepEqual([await live.settle(), live.shown, live.isSubscribed], [1, [], false]);
});
