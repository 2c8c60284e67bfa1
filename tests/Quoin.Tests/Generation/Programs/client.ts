// node client.js URL ADMIN_TOKEN READ_TOKEN
import assert from "node:assert/strict";
import { inspect } from "node:util";
import { LaizyClient, ManagementClient, QuoinClient, QuoinError } from "./generated/laizy/index.js";
import type { CreatePostInput, FindManyOptions, Post, UpdatePostInput } from "./generated/laizy/index.js";

const [baseUrl, apiToken, readToken] = process.argv.slice(2);
const client = new QuoinClient({ baseUrl: `${baseUrl}/`, apiToken });
const reader = new QuoinClient({ baseUrl, apiToken: readToken });
const failure = (status: number, code: string) => (error: unknown) =>
  error instanceof QuoinError && error.status === status && error.code === code;

// Dates and assets, at any depth.
const asset = await client.$upload(new File(["<svg/>"], "logo.svg"));
assert.equal(await (await fetch(asset.url)).text(), "<svg/>");
const author = await client.author.create({ name: "Ada", born: new Date("1815-12-10") });
const first = await client.post.create({ title: "First tide", status: "review" }, { status: "published" });
const post = await client.post.create(
  {
    title: "Second",
    cover: asset.url,
    author: author.id,
    owner: author.id,
    extra: { at: "2020-01-01T00:00:00.000Z" },
    blocks: [{ text: "Hi" }, { post: first.id, until: new Date(0) }, { pictures: [asset.url] }],
  },
  { status: "published" },
);
assert.deepEqual(post, {
  ...{ title: "Second", slug: "", status: "draft", views: 0, rating: null, featured: false, publishAt: null, tone: null, cover: asset.url },
  ...{ extra: { at: "2020-01-01T00:00:00.000Z" }, tags: [], author: author.id, related: [], owner: author.id },
  blocks: [
    { $type: "Prose", text: "Hi", align: "left" },
    { $type: "Link", post: first.id, until: new Date(0) },
    { $type: "Gallery", pictures: [asset.url] },
  ],
  ...{ id: post.id, createdAt: new Date(post.createdAt.getTime()), updatedAt: post.createdAt, _status: "published", _rev: 1 },
});
const stored = await (await fetch(`${baseUrl}/api/content/Post/${post.id}`, { headers: { Authorization: `Bearer ${apiToken}` } })).json();
assert.deepEqual([stored.cover, stored.blocks[2].pictures], [`/assets/${asset.name}`, [`/assets/${asset.name}`]]);
assert.equal(await client.post.count({ where: { cover: { in: [asset.url] } } }), 1);

// Reading.
const expanded = await client.post.findById(post.id, { select: { title: true }, include: { author: true, owner: true } });
assert.deepEqual(expanded, { title: "Second", author, owner: { $type: "Author", ...author }, id: post.id });
assert.equal((await reader.post.findById(post.id, { include: { author: true } }))?.author, null);
for (const id of ["missing", "count", "Export"]) assert.equal(await client.post.findById(id), null);
assert.equal((await client.post.findFirst({ orderBy: { createdAt: "desc" } }))?.id, post.id);
assert.deepEqual(await client.post.findMany({ search: "TIDE", select: { title: true } }), [{ title: "First tide", id: first.id }]);
assert.equal("blocks" in (await client.post.findMany({ select: { blocks: false } }))[0], false);

const teams = await client.$batch(Array.from({ length: 60 }, (_, i) => ({ op: "create", model: "Team", data: { label: `Team ${i}` } })));
assert.equal((await client.team.findMany()).length, 50);
const walked = [];
for await (const team of client.team.iterate({ limit: 7 })) walked.push(team);
assert.deepEqual(walked, teams);
const [team, member] = await client.$batch([
  { op: "create", model: "Team", ref: "team", data: { label: "New" } },
  { op: "create", model: "Author", data: { name: "Bo", team: { $ref: "team" } } },
]);
assert.equal(member.team, team.id);
const byPath = await client.post.findMany({ where: { "blocks.pictures": { has: asset.url } }, select: { author: { name: true } } });
assert.deepEqual(byPath, [{ id: post.id, author: { id: author.id, name: author.name } }]);
const amongMany = { id: { in: [...teams.map(({ id }) => id), ...Array.from({ length: 9000 }, (_, i) => `other${i}`)] } };
const last = await client.team.findPage({ where: amongMany, orderBy: "-label", collation: "natural", total: true, limit: 1 });
assert.deepEqual([last.items, last.total, await client.team.count({ where: amongMany })], [[teams[59]], 60, 60]);

// Writing.
await client.post.update(first.id, { extra: { a: 1 } });
assert.deepEqual((await client.post.update(first.id, { extra: { b: 2 } }, { merge: true })).extra, { a: 1, b: 2 });
assert.deepEqual((await client.post.update(post.id, post)).blocks, post.blocks);
await client.post.update(post.id, { title: "Unpublished" }, { draft: true });
assert.equal((await reader.post.findById(post.id))?.title, "Second");
assert.deepEqual((await client.post.findPage({ draft: true })).unpublished, [post.id]);
assert.deepEqual((await client.post.findPage({ draft: true, select: { title: true }, limit: 1 })).unpublished, []);
assert.deepEqual(Object.keys(await client.post.findPage()), ["items", "nextCursor"]);
assert.equal((await client.post.publish(post.id)).title, "Unpublished");
assert.equal((await client.post.restore(post.id, 1)).title, "Second");
assert.deepEqual((await client.post.revisions(post.id, { limit: 1 })).items[0].entry.createdAt, post.createdAt);
assert.equal((await client.post.update(first.id, { status: null })).status, "draft");

// Failing.
await assert.rejects(client.post.update(post.id, { views: 1 }, { ifMatch: 1 }), failure(412, "stale_revision"));
await assert.rejects(client.post.create({ title: "x", views: -1 }), {
  errors: [{ path: "views", code: "too_small", message: "Must be at least 0, is -1." }],
});
await assert.rejects(reader.post.delete(post.id), failure(403, "forbidden"));
await assert.rejects(client.post.findMany({ where: { OR: [{ slug: undefined }] } }), failure(0, "invalid_argument"));
await assert.rejects(client.post.update(post.id, { rating: NaN }), failure(0, "invalid_argument"));
await assert.rejects(client.post.update(post.id, { publishAt: new Date("never") }), failure(0, "invalid_argument"));
await assert.rejects(client.post.findById(""), failure(0, "invalid_argument"));
const offline = new QuoinClient({ baseUrl, apiToken, fetch: () => Promise.reject(new Error("offline")) });
await assert.rejects(offline.post.count(), failure(0, "network_error"));
assert.ok(!inspect(client, { depth: 9 }).includes(apiToken));

// Composing, over a connection that breaks once.
let hasBroken = false;
const flaky = new QuoinClient({
  baseUrl,
  apiToken,
  fetch: async (url, request) => {
    const response = await fetch(url, { ...request, cache: "no-store" });
    if (hasBroken) return response;
    hasBroken = true;
    return new Response((await response.text()).slice(0, 500));
  },
});
const composing = flaky.quiz.compose("About tides");
const titles: string[] = [];
for await (const partial of composing) titles.push(partial.title ?? "");
const quiz = await composing;
assert.ok(titles.length > 10 && titles.every((title) => quiz.title?.startsWith(title)));
assert.deepEqual(quiz, await client.quiz.findById(quiz.id));
assert.deepEqual(await client.quiz.job(composing.job ?? ""), quiz);
assert.ok(quiz.questions[1].$type === "Pictured" && (await fetch(quiz.questions[1].picture)).ok);

// A Laizy program.
const management = new ManagementClient({ baseUrl, apiToken, projectId: "ignored" });
const laizy = new LaizyClient(management);
const [input, change]: [CreatePostInput, UpdatePostInput] = [{ title: "Laizy" }, { views: 3 }];
const options: FindManyOptions<Post> = { where: { title: "Laizy" }, limit: 10, offset: 0 };
await laizy.post.update((await laizy.post.create(input)).id, change);
const found: Post[] = await laizy.post.findMany(options);
assert.deepEqual([found.length, found[0].views], [1, 3]);

const made = await management.createContentData({ modelName: "Team", data: { label: "Old" }, status: "published" });
assert.deepEqual(made, {
  id: made.id,
  modelName: "Team",
  data: { label: "Old" },
  status: "published",
  createdAt: made.createdAt,
  updatedAt: made.createdAt,
});
assert.deepEqual(await management.listContentData({ modelName: "Team", status: "published" }), [made]);
assert.equal((await management.updateContentData({ id: made.id, status: "archived" })).status, "archived");
await management.deleteContentData({ id: made.id });
assert.equal(await laizy.team.findById(made.id), null);
assert.deepEqual((await management.listContentModels())[2], { name: "Team", fields: [{ name: "label", type: "String", required: true }] });
