import assert from "node:assert/strict";
import { test } from "node:test";
import { Connection, shapes, toQuery } from "./support.js";

const connection = new Connection({ baseUrl: "https://cms.example", apiToken: "" }, shapes);
const queryOf = (options) => JSON.parse(JSON.stringify(toQuery(options, connection, "Post")));

for (const [name, options, query] of [
  ["empty options ask for nothing", { select: {}, include: {}, orderBy: [], draft: false }, {}],
  ["paging passes through", { limit: 0, offset: 2, cursor: "c", draft: true }, { limit: 0, offset: 2, cursor: "c", draft: "true" }],
  ["fields that are switched on win", { select: { title: true, at: false, cover: true } }, { select: "title,cover" }],
  ["fields that are only switched off are left out", { select: { at: false, cover: undefined } }, { select: "-at" }],
  [
    "includes become their deepest paths",
    { include: { author: { team: { lead: true }, pet: true }, tags: { owner: false }, editor: false } },
    { include: "author.team.lead,author.pet,tags" },
  ],
  [
    "a choice inside a field becomes paths",
    { select: { author: { name: true, team: { logo: false } }, seo: {} } },
    { select: "author.name,author.team,-author.team.logo,seo,-seo.$type" },
  ],
  ["sort keys keep their order", { orderBy: ["-at", { title: "asc", id: "desc" }] }, { orderBy: "-at,title,-id" }],
]) {
  test(name, () => assert.deepEqual(queryOf(options), query));
}

test("operands are encoded inside operators, groups and nested values", () => {
  const whereOf = (cover, at) => ({
    at: { gt: at },
    OR: [{ cover }, { NOT: { cover: { in: [cover, null] } } }],
    blocks: { has: { $type: "Photo", content: cover } },
    "blocks.content": { not: cover },
    title: "https://cms.example/assets/a.png",
  });
  const { where } = queryOf({ where: whereOf("https://cms.example/assets/a.png", new Date(0)) });
  assert.deepEqual(JSON.parse(where), whereOf("/assets/a.png", "1970-01-01T00:00:00.000Z"));
});

for (const [name, options, message] of [
  ["undefined in a filter", { where: { OR: [{ slug: undefined }] } }, /^where\.OR\.0\.slug is undefined\./],
  ["NaN", { where: { views: { gt: NaN } } }, '"gt" is NaN, which JSON cannot carry.'],
  ["an invalid date", { where: { at: new Date("never") } }, '"at" is Invalid Date, which JSON cannot carry.'],
  ["an unknown direction", { orderBy: { at: "DESC" } }, 'orderBy.at must be "asc" or "desc".'],
]) {
  test(`${name} is refused`, () => assert.throws(() => queryOf(options), { code: "invalid_argument", status: 0, message }));
}
