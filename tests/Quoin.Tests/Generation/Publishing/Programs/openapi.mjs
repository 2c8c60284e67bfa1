// node openapi.mjs URL TOKEN: holds real requests and their answers against the server's own OpenAPI document.
import assert from "node:assert/strict";
import { call } from "./described.mjs";

await call("POST", "/api/preview-tokens", { body: { expiresIn: 60 } });
const { position } = await call("GET", "/api/changes");
const instead = { $ref: "#/components/schemas/Post.Incomplete" };
const body = { title: "T", seo: {}, blocks: [{ $type: "Link" }] };
const half = await call("POST", "/api/content/Post", { query: { incomplete: true }, body, instead });
await call("GET", "/api/content/Post/{id}", { id: half.id, query: { preview: true }, instead });
await call("GET", "/api/content/Post/count", { query: { preview: true } });

const { id } = await call("POST", "/api/content/Change", { body: { note: "a", _status: "published" } });
await call("POST", "/api/content/Change/{id}/unpublish", { id, query: { at: "2100-01-01T00:00:00Z" } });
await call("POST", "/api/content/Change/{id}/unpublish", { id });
const schedule = await call("POST", "/api/content/Change/{id}/publish", { id, query: { at: "2100-01-01T00:00:00Z" } });
await call("DELETE", "/api/releases/{id}", { id: schedule.id });

const release = await call("POST", "/api/releases", { body: { name: "Spring", entries: [{ model: "Post", id: half.id }] } });
assert.notEqual(release.problems.length, 0);
await call("PATCH", "/api/releases/{id}", { id: release.id, body: { at: null, repin: true, entries: [{ model: "Change", id }] } });
await call("POST", "/api/releases/{id}/publish", { id: release.id });
await call("POST", "/api/releases/{id}/revert", { id: release.id });
await call("GET", "/api/releases/{id}", { id: release.id });
assert.equal((await call("GET", "/api/releases", { query: { state: "reverted", entry: id, limit: 1 } })).items.length, 1);
assert.equal((await call("GET", "/api/changes", { query: { after: position, limit: 1 } })).items.length, 1);
