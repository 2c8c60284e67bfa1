import assert from "node:assert/strict";
import { test } from "node:test";
import { answer, serve } from "./support.js";

test("older revisions take the places of the incomplete ones that are left out", async (t) => {
  const page = (nextCursor, ...items) => answer(200, { items, nextCursor });
  const [valid, incomplete] = [(rev) => ({ rev, at: 0, entry: {} }), (rev) => ({ rev, at: 0, entry: {}, incomplete: true })];
  const { posts, requests } = await serve(
    t,
    page("a", incomplete(9), incomplete(8)),
    page("b", valid(7), incomplete(6)),
    page("c", valid(5)),
  );
  const { items, nextCursor } = await posts.revisions("id", { limit: 2 });
  assert.deepEqual([items.map(({ rev }) => rev), nextCursor], [[7, 5], "c"]);
  assert.deepEqual(
    requests.map(({ line }) => line.split("?")[1]),
    ["limit=2", "limit=2&cursor=a", "limit=1&cursor=b"],
  );
});

test("a schedule without a time is not sent, since it would act at once", async (t) => {
  const { posts, requests } = await serve(t);
  for (const at of [undefined, null, "", new Date("never")])
    await assert.rejects(posts.publish("id", { at }), { code: "invalid_argument" });
  assert.deepEqual(requests, []);
});

test("a preview token ends at a date", async (t) => {
  const { client, requests } = await serve(t, answer(201, { token: "t", expiresAt: new Date(0) }));
  assert.deepEqual(await client.$previewToken({ expiresIn: 60 }), { token: "t", expiresAt: new Date(0) });
  assert.deepEqual([requests[0].line, requests[0].body], ["POST /api/preview-tokens", '{"expiresIn":60}']);
});
