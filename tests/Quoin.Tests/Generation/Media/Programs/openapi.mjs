// node openapi.mjs URL TOKEN: holds real requests and their answers against the server's own OpenAPI document.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { call, check } from "./described.mjs";

const picture = await call("POST", "/api/assets", { query: { filename: "harbour.png" }, file: readFileSync("harbour.png") });
const damaged = await call("POST", "/api/assets", { query: { filename: "cut.png", private: true }, file: "not a picture" });
assert.ok(damaged.signedUrl && damaged.problem);

const id = picture.name;
const post = await call("POST", "/api/content/Post", { body: { cover: picture.url, papers: ["https://other.example/a.pdf"] } });
await call("POST", "/api/content/Post", { body: { body: `[Tides](entry:${post.id})` } });
await call("GET", "/api/content/Post", { query: { links: true } });
await call("POST", "/api/query/Post", { body: { links: true } });
assert.equal((await call("GET", "/api/content/Post/{id}/uses", { id: post.id })).uses, 1);

const included = await call("GET", "/api/content/Post/{id}", { id: post.id, query: { include: "cover,papers", links: true }, instead: {} });
for (const asset of [included.cover, included.papers[0]]) check({ $ref: "#/components/schemas/quoin.IncludedAsset" }, asset);

await call("PATCH", "/api/assets/{name}", { id, body: { alt: "Harbour", focus: { x: 0, y: 1 }, filename: null, tags: ["sea"] } });
assert.equal((await call("GET", "/api/assets", { query: { search: "harb", tag: "sea", accept: "image/*", limit: 1 } })).items.length, 1);
assert.equal((await call("GET", "/api/assets/{name}", { id })).uses, 1);

const other = await call("POST", "/api/assets", { query: { filename: "logo.svg" }, file: "<svg/>" });
await call("POST", "/api/assets/{name}/replace", { id, body: { with: other.name } });
await call("DELETE", "/api/assets/{name}", { id: other.name, query: { force: true } });
