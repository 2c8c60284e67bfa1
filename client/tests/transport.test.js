import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect } from "node:util";
import { answer, hangUp, QuoinError, serve } from "./support.js";

test("a write is sent encoded, with its token and revision, and its answer is decoded", async (t) => {
  const { posts, requests, baseUrl } = await serve(t, answer(200, { cover: "/assets/a.png" }));
  const data = { cover: `${baseUrl}/assets/a.png` };
  assert.deepEqual(await posts.update("a/b", data, { ifMatch: 3, draft: true, status: "published" }), data);

  const [{ line, headers, body }] = requests;
  assert.equal(line, "PATCH /api/content/Post/a%2Fb?draft=true");
  assert.deepEqual([headers.authorization, headers["if-match"], headers["content-type"]], ["Bearer secret", '"3"', "application/json"]);
  assert.equal(body, '{"cover":"/assets/a.png","_status":"published"}');
  assert.doesNotMatch(inspect(posts, { depth: null }), /secret/);
});

test("iterating follows cursors, and skips the offset only once", async (t) => {
  const { posts, requests } = await serve(
    t,
    answer(200, { items: [1, 2], nextCursor: "c&d" }),
    answer(200, { items: [3], nextCursor: null }),
  );
  const items = [];
  for await (const item of posts.iterate({ offset: 5 })) items.push(item);
  assert.deepEqual(items, [1, 2, 3]);
  assert.deepEqual(
    requests.map(({ line }) => line),
    ["GET /api/content/Post?limit=1000&offset=5", "GET /api/content/Post?limit=1000&cursor=c%26d"],
  );
});

const errors = [{ path: "title", code: "required", message: "Give a title." }];
for (const [name, respond, expected] of [
  ["a problem", answer(422, { code: "invalid", detail: "No.", errors }), { status: 422, code: "invalid", message: "No.", errors }],
  ["a proxy's error page", answer(502, "<h1>Bad gateway</h1>"), { status: 502, code: "bad_response", errors: [] }],
  ["a page that is not JSON", answer(200, "<html>"), { status: 200, code: "bad_response", message: /Is it a Quoin server\?$/ }],
  ["a dropped connection", hangUp, { status: 0, code: "network_error" }],
]) {
  test(`${name} becomes a QuoinError`, async (t) => {
    const counting = (await serve(t, respond)).posts.count();
    await assert.rejects(counting, QuoinError);
    await assert.rejects(counting, expected);
  });
}

test("an abort is told from an outage", async (t) => {
  const controller = new AbortController();
  const { posts } = await serve(t, () => controller.abort());
  await assert.rejects(posts.count({ signal: controller.signal }), { status: 0, code: "aborted" });
});

test("only a missing entry reads as null", async (t) => {
  const { posts } = await serve(t, answer(404, { code: "entry_not_found" }), answer(404, { code: "model_not_found" }));
  assert.equal(await posts.findById("a"), null);
  await assert.rejects(posts.findById("a"), { code: "model_not_found" });
});

test("an id that would address another route is never sent", async (t) => {
  const { posts, requests } = await serve(t);
  for (const id of ["", ".", "..", undefined]) await assert.rejects(posts.delete(id), { code: "invalid_argument" });
  assert.deepEqual(requests, []);
});
