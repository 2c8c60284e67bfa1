// node client.js PART URL ADMIN_TOKEN READ_TOKEN
import assert from "node:assert/strict";
import { EventEmitter, on, once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { QuoinClient } from "./generated/laizy/index.js";

const [part, baseUrl, apiToken, readToken] = process.argv.slice(2);
const client = new QuoinClient({ baseUrl, apiToken });
const reader = new QuoinClient({ baseUrl, apiToken: readToken });
const pathsOf = (problems: { path: string }[] | undefined) => problems?.map(({ path }) => path).sort();

const at = new Date(0);
const ada = await client.author.create({ name: "Ada", born: "1815-12-10" }, { status: "published" });
const values = { title: "Tides", views: 1, author: ada.id, at, tone: "formal", seo: { text: "Sea", checked: at } } as const;
const post = await client.post.create(values, { status: "published" });

async function incomplete() {
  const half = await client.post.create({ title: "T", seo: { checked: at }, blocks: [{ $type: "Link" }] }, { incomplete: true });
  assert.deepEqual([half.title, half.views, half.tags, half.author, half.at, half.tone], ["T", 0, [], null, null, null]);
  assert.deepEqual([half.seo, half.blocks], [{ $type: "Seo", checked: at }, [{ $type: "Link" }]]);
  assert.deepEqual(pathsOf(half._problems), ["at", "author", "blocks[0].post", "blocks[0].until", "seo.text", "title", "tone", "views"]);
  assert.deepEqual(await client.post.findById(half.id, { incomplete: true }), half);
  assert.equal(await client.post.findById(half.id), null);
  assert.equal(await client.post.findById("count", { incomplete: true }), null);

  const merged = await client.post.update(half.id, { seo: { text: "Sea" } }, { incomplete: true, merge: true, ifMatch: half._rev });
  assert.deepEqual(merged.seo, post.seo);
  assert.deepEqual((await client.post.update(half.id, { ...values, blocks: [] }, { incomplete: true }))._problems, []);
  assert.equal((await client.post.publish(half.id)).title, "Tides");

  const settings = await client.settings.update({ name: "Site" }, { incomplete: true });
  assert.deepEqual(pathsOf(settings._problems), ["owner"]);
  assert.deepEqual([await client.settings.get(), await client.settings.get({ incomplete: true })], [null, settings]);
  const [quiz, note] = await client.$batch([
    { op: "create", model: "Quiz", incomplete: true, data: {} },
    { op: "create", model: "Change", data: { note: "Whole" } },
  ]);
  assert.deepEqual(["title" in quiz, pathsOf(quiz._problems), note.note], [false, ["answers", "title"], "Whole"]);

  const broken = await client.post.update(post.id, { at: null }, { incomplete: true });
  const { items } = await client.post.revisions(post.id, { limit: 1 });
  assert.deepEqual([items.length, items[0].rev, items[0].entry.at], [1, 1, at]);
  const [newest] = (await client.post.revisions(post.id, { incomplete: true })).items;
  assert.deepEqual([newest.rev, newest.action, newest.incomplete, newest.entry.at], [broken._rev, "incomplete", true, null]);
  await client.post.discardChanges(post.id);
  assert.deepEqual(pathsOf((await client.post.restore(post.id, newest.rev, { incomplete: true }))._problems), ["at"]);
  await assert.rejects(client.post.restore(post.id, newest.rev), { code: "restored_incomplete", errors: broken._problems });
}

async function preview() {
  const bo = await client.author.create({ name: "Bo" }, { incomplete: true });
  await client.post.update(post.id, { title: "Ebb", author: bo.id, at: null }, { incomplete: true });
  await client.post.create({ ...values, title: "Flood" }, { status: "published" });
  await client.settings.update({ name: "Site" }, { incomplete: true });

  const changed = { preview: true, where: { _changed: true }, include: { author: true } } as const;
  const [shown, ...others] = await client.post.findMany(changed);
  assert.deepEqual([shown.title, shown.at, shown.author?.name, shown.author?.born, others], ["Ebb", null, "Bo", null, []]);
  assert.equal((await client.post.findById(post.id, { preview: true }))?.title, "Ebb");
  assert.equal((await client.post.findById(post.id, { preview: false }))?.title, "Tides");
  assert.equal((await client.settings.get({ preview: true }))?.name, "Site");
  assert.deepEqual([await client.author.count({ preview: true }), await client.author.count()], [2, 1]);

  const titles = [];
  for await (const { title } of client.post.iterate({ preview: true, limit: 1, orderBy: "title" })) titles.push(title);
  assert.deepEqual(titles, ["Ebb", "Flood"]);
  const amongMany = { title: { in: ["Ebb", ...Array.from({ length: 2000 }, (_, i) => `other${i}`)] } };
  assert.equal((await client.post.findFirst({ preview: true, where: amongMany }))?.id, post.id);
  assert.equal(await client.post.count({ preview: true, where: amongMany }), 1);
  await assert.rejects(reader.post.findMany({ preview: true }), { status: 403 });

  const { token, expiresAt } = await client.$previewToken({ expiresIn: 600 });
  assert.ok(expiresAt < (await client.$previewToken()).expiresAt && expiresAt > post.createdAt);
  assert.equal((await new QuoinClient({ baseUrl, apiToken: token }).post.findById(post.id, { preview: true }))?.title, "Ebb");
}

async function releases() {
  const later = new Date("2100-01-01T00:00:00Z");
  assert.equal((await client.post.unpublish(post.id, { ifMatch: post._rev }))._status, "draft");
  const now = await client.post.publish(post.id, { at: "2001-01-01T01:00:00+01:00" });
  assert.ok("_rev" in now);
  assert.deepEqual([now._status, now.at], ["published", at]);
  const schedule = await client.post.unpublish(post.id, { at: later });
  assert.ok(!("_rev" in schedule));
  assert.deepEqual([schedule.state, schedule.at, schedule.entries[0].action], ["scheduled", later, "unpublish"]);
  const opened = await client.$releases.update(schedule.id, { at: null, entries: schedule.entries });
  assert.deepEqual([opened.at, opened.entries], [null, [{ model: "Post", id: post.id, action: "unpublish", rev: null }]]);
  await client.$releases.delete(schedule.id);
  await assert.rejects(client.$releases.get(schedule.id), { status: 404 });

  const pinned = await client.post.update(post.id, { title: "Ebb" }, { draft: true });
  const release = await client.$releases.create({ name: "Spring", entries: [{ model: "Post", id: post.id }] });
  assert.deepEqual(release, {
    ...{ id: release.id, name: "Spring", state: "open", at: null, actor: release.actor, publishedAt: null, error: null, problems: [] },
    createdAt: new Date(release.createdAt.getTime()),
    entries: [{ model: "Post", id: post.id, action: "publish", rev: pinned._rev }],
  });
  await client.post.update(post.id, { title: "Flood" }, { draft: true });
  assert.equal((await client.post.findFirst({ preview: release.id }))?.title, "Ebb");
  const repinned = await client.$releases.update(release.id, { repin: true, at: later });
  assert.deepEqual(await client.$releases.get(release.id), repinned);
  const listed = await client.$releases.list({ state: "scheduled", entry: post.id, limit: 5 });
  assert.deepEqual([listed.items.map(({ id, at }) => [id, at]), listed.nextCursor], [[[release.id, later]], null]);

  assert.ok((await client.$releases.publish(release.id)).publishedAt instanceof Date);
  assert.equal((await reader.post.findById(post.id))?.title, "Flood");
  assert.equal((await client.$releases.revert(release.id)).state, "reverted");
  assert.equal((await reader.post.findById(post.id))?.title, "Tides");
}

async function changes() {
  const start = await reader.$changes();
  await client.post.update(post.id, { views: 2 });
  const { items, position } = await reader.$changes(start.position);
  assert.deepEqual([start.items, items], [[], [{ position, type: "changed", model: "Post", id: post.id }]]);

  // A position from the future, as after a restore, and one that is too old.
  for (const after of [position + 10 ** 12, 1]) {
    const stop = new AbortController();
    const first = await new Promise((onChange, onError) => reader.$subscribe(onChange, { after, onError, signal: stop.signal }));
    stop.abort();
    assert.deepEqual({ ...(first as object), position }, { position, type: "reset", model: null, id: null });
  }

  const sockets: Socket[] = [];
  const proxy = createServer((near) => {
    const far = connect(Number(new URL(baseUrl).port), "127.0.0.1");
    sockets.push(near, far);
    near.on("error", () => far.destroy()).pipe(far);
    far.on("error", () => near.destroy()).pipe(near);
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  const cut = () => sockets.splice(0).forEach((socket) => socket.destroy());
  const follower = new QuoinClient({ baseUrl: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`, apiToken: readToken });

  const heard = new EventEmitter();
  const queue = on(heard, "change");
  const next = async () => (await queue.next()).value;
  const unsubscribe = follower.$subscribe(({ type, id }) => heard.emit("change", type, id), { models: ["Post"], after: start.position });
  assert.deepEqual(await next(), ["changed", post.id]);
  cut();
  await client.author.update(ada.id, { name: "Another model" });
  await client.post.unpublish(post.id);
  assert.deepEqual(await next(), ["removed", post.id]);
  const other = await client.post.create(values, { status: "published" });
  assert.deepEqual(await next(), ["changed", other.id]);
  unsubscribe();
  cut();
  proxy.close();

  const stranger = new QuoinClient({ baseUrl, apiToken: "unknown" });
  await assert.rejects(new Promise((onChange, onError) => stranger.$subscribe(onChange, { onError })), {
    status: 401,
    code: "invalid_token",
  });
}

const parts: Record<string, () => Promise<void>> = { incomplete, preview, releases, changes };
await parts[part]();
