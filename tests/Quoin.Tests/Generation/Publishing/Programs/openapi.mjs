// node openapi.mjs URL TOKEN: holds real requests and their answers against the server's own OpenAPI document.
import assert from "node:assert/strict";
import Draft2020 from "ajv/dist/2020.js";

const [url, token] = process.argv.slice(2);
const headers = { Authorization: `Bearer ${token}` };
const openApi = await (await fetch(`${url}/api/openapi.json`, { headers })).json();
const ajv = new Draft2020({ strict: false, validateFormats: false });
const check = (schema, value) => assert.ok(ajv.validate({ ...schema, components: openApi.components }, value), ajv.errorsText());
const schemaOf = (part) => part.content["application/json"].schema;

/** `instead` is the schema that a parameter's description names for the body and the answer. */
async function call(method, route, { id, query = {}, body, instead } = {}) {
  const operation = openApi.paths[route][method.toLowerCase()];
  const parameters = (operation.parameters ?? []).map((one) => one.name ?? one.$ref.split("/").pop());
  for (const name of Object.keys(query)) assert.ok(parameters.includes(name), `${method} ${route} lacks ${name}`);
  if (body) check(instead ?? schemaOf(operation.requestBody), body);

  const response = await fetch(`${url}${route.replace("{id}", id)}?${new URLSearchParams(query)}`, {
    method,
    headers,
    body: JSON.stringify(body),
  });
  assert.ok(operation.responses[response.status], `${method} ${route} answered ${response.status}`);
  if (response.status === 204) return undefined;
  const answer = await response.json();
  check(instead ?? schemaOf(operation.responses[response.status]), answer);
  return answer;
}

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
