import assert from "node:assert/strict";
import { test } from "node:test";
import { answer, serve } from "./support.js";

const stored = { name: "a.png", url: "/assets/a.png", createdAt: "2024-02-29T12:30:00.000Z" };

test("a Blob's own type is sent where no file name gives one", async (t) => {
  const { baseUrl, client, requests } = await serve(t, answer(201, { ...stored, signedUrl: "/assets/a.png?expires=1" }));

  const asset = await client.$upload(new Blob(["x"], { type: "image/png" }), { private: true });

  assert.deepEqual([requests[0].line, requests[0].headers["content-type"]], ["POST /api/assets?private=true", "image/png"]);
  assert.deepEqual(asset, {
    name: "a.png",
    url: `${baseUrl}/assets/a.png`,
    signedUrl: `${baseUrl}/assets/a.png?expires=1`,
    createdAt: new Date(stored.createdAt),
  });
});

test("a name that would address another route is refused before anything is sent", async (t) => {
  const { client, requests } = await serve(t);

  await assert.rejects(client.$assets.delete("..", { force: true }), { code: "invalid_argument" });
  await assert.rejects(client.$assets.get(undefined), { code: "invalid_argument" });
  assert.deepEqual(requests, []);
});

test("links is a boolean in the body of a long query", async (t) => {
  const { posts, requests } = await serve(t, answer(200, { items: [], nextCursor: null }));
  const search = "a".repeat(7000);

  await posts.findMany({ search, links: true });

  assert.deepEqual(JSON.parse(requests[0].body), { search, links: true });
});
