// Requests to the server whose URL and token are the program's arguments, each held against its OpenAPI document.
import assert from "node:assert/strict";
import Draft2020 from "ajv/dist/2020.js";

const [url, token] = process.argv.slice(2);
const headers = { Authorization: `Bearer ${token}` };
const openApi = await (await fetch(`${url}/api/openapi.json`, { headers })).json();
const ajv = new Draft2020({ strict: false, validateFormats: false });
export const check = (schema, value) => assert.ok(ajv.validate({ ...schema, components: openApi.components }, value), ajv.errorsText());
const schemaOf = (part) => part.content["application/json"].schema;

/** `instead` is the schema that a parameter's description names for the body and the answer. */
export async function call(method, route, { id, query = {}, body, file, instead } = {}) {
  const operation = openApi.paths[route][method.toLowerCase()];
  const parameters = (operation.parameters ?? []).map((one) => one.name ?? one.$ref.split("/").pop());
  for (const name of Object.keys(query)) assert.ok(parameters.includes(name), `${method} ${route} lacks ${name}`);
  if (body) check(instead ?? schemaOf(operation.requestBody), body);

  const response = await fetch(`${url}${route.replace(/\{\w+\}/, id)}?${new URLSearchParams(query)}`, {
    method,
    headers,
    body: file ?? JSON.stringify(body),
  });
  assert.ok(operation.responses[response.status], `${method} ${route} answered ${response.status}`);
  if (response.status === 204) return undefined;
  const answer = await response.json();
  check(instead ?? schemaOf(operation.responses[response.status]), answer);
  return answer;
}
