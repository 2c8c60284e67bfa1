// node validate.mjs FOLDER [URL TOKEN]: checks generated documents with real validators, and a server's answers against them.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { Validator } from "@seriousme/openapi-schema-validator";
import Draft07 from "ajv";
import Draft2020 from "ajv/dist/2020.js";

const [folder, url, token] = process.argv.slice(2);
const read = (name) => JSON.parse(readFileSync(`${folder}/${name}`, "utf8"));

const openApi = read("openapi.json");
const validator = new Validator();
assert.deepEqual(await validator.validate(structuredClone(openApi)), { valid: true });
assert.equal(validator.version, "3.1");

for (const name of readdirSync(folder).filter((file) => file.endsWith(".schema.json"))) {
  assert.equal(new Draft07({ validateFormats: false }).compile(read(name))({ notAField: 1 }), false);
}

if (url) {
  const get = async (path) => (await fetch(url + path, { headers: { Authorization: `Bearer ${token}` } })).json();
  assert.deepEqual(await get("/api/openapi.json"), openApi);
  const ajv = new Draft2020({ strict: false, validateFormats: false }).addSchema(openApi, "api");
  for (const model of ["Post", "Author", "Quiz"]) {
    const { items } = await get(`/api/content/${model}`);
    assert.notEqual(items.length, 0);
    for (const item of items) assert.ok(ajv.validate(`api#/components/schemas/${model}`, item), ajv.errorsText());
  }

  const { schema } = openApi.paths["/api/content/Post"].get.responses[200].content["application/json"];
  assert.deepEqual(Object.keys(await get("/api/content/Post?draft=true&total=true")).sort(), Object.keys(schema.properties).sort());
  assert.deepEqual(Object.keys(await get("/api/content/Post")), schema.required);
}
