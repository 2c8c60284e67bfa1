import assert from "node:assert/strict";
import { test } from "node:test";
import { Connection, shapes } from "./support.js";

const connection = new Connection({ baseUrl: "https://cms.example/base/", apiToken: "" }, shapes);
const [stored, path] = ["2024-02-29T12:30:00.000Z", "/assets/a.png"];
const [date, url] = [new Date(stored), `https://cms.example/base${path}`];
const block = ($type, content) => ({ $type, content });

const conversions = [
  ["dates and assets are converted", { at: stored, cover: path }, { at: date, cover: url }],
  ["a union takes the codec that fits each value", { either: [stored, path, "soon", 3] }, { either: [date, url, "soon", 3] }],
  [
    "of an included asset, only the address is converted",
    { cover: { url: path, alt: path }, blocks: [block("Photo", [{ url: `${path}?expires=1&signature=a` }])] },
    { cover: { url, alt: path }, blocks: [block("Photo", [{ url: `${url}?expires=1&signature=a` }])] },
  ],
  ["lists in lists are converted", { at: [[stored], []] }, { at: [[date], []] }],
  [
    "a nested value goes by its $type",
    { blocks: [block("Photo", path), block("Event", stored), block("Photo", stored), block("Quote", path)] },
    { blocks: [block("Photo", url), block("Event", date), block("Photo", stored), block("Quote", path)] },
  ],
  [
    "a nested value without $type may be any member",
    { blocks: [{ content: path }, { parts: [{ content: stored }] }] },
    { blocks: [{ content: url }, { parts: [{ content: date }] }] },
  ],
  ['a field may be called "constructor"', { author: { constructor: stored } }, { author: { constructor: date } }],
];
const unconverted = [
  ["text and JSON that look like dates or assets stay", { title: stored, link: path, data: { at: stored, cover: url } }],
  ["an included address of another host stays", { cover: { url: "https://cms.example/assets/a.png" }, data: { url: path } }],
  ["unset values, ids and other hosts' files stay", { at: null, author: "a1", cover: "https://cms.example/assets/a.png" }],
  ["names that every object inherits have no shape", { constructor: stored, toString: path, ["__proto__"]: { at: stored } }],
];

for (const [name, json, value = json] of [...conversions, ...unconverted]) {
  test(name, () => {
    assert.deepEqual(connection.decode(json, "Post"), value);
    assert.equal(JSON.stringify(connection.encode(value, "Post")), JSON.stringify(json));
  });
}

test("a date that is still being written stays text", () => {
  assert.deepEqual(connection.decode({ at: "2024-02-29" }, "Post"), { at: "2024-02-29" });
});

test("a date that does not exist stays text", () => {
  assert.deepEqual(connection.decode({ at: "2024-13-45T12:30:00.000Z" }, "Post"), { at: "2024-13-45T12:30:00.000Z" });
});

test("an object that was decoded before is not decoded again", () => {
  const [known, first] = [new WeakMap(), block("Event", stored)];
  const before = connection.decode({ blocks: [first] }, "Post", known);
  const after = connection.decode({ blocks: [first, block("Photo", path)] }, "Post", known);
  assert.equal(after.blocks[0], before.blocks[0]);
  assert.deepEqual(first, block("Event", stored));
});
