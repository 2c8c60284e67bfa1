// node client.js PART URL TOKEN
import assert from "node:assert/strict";
import { EventEmitter, on } from "node:events";
import { readFileSync } from "node:fs";
import { keepLive } from "./generated/laizy/client.js";
import { imageUrl, nextImageLoader, QuoinClient, srcSet } from "./generated/laizy/index.js";

const [part, baseUrl, apiToken] = process.argv.slice(2);
const client = new QuoinClient({ baseUrl, apiToken });
const foreign = "https://other.example/assets/a.pdf";
const harbour = new File([readFileSync("harbour.png")], "harbour.png");

const { name, url } = await client.$upload(harbour);
const {
  usedBy: usedAtFirst,
  uses: usesAtFirst,
  ...picture
} = await client.$assets.update(name, { alt: "Harbour", focus: { x: 0.25, y: 1 }, tags: ["sea"] });
const post = await client.post.create({ slug: "tides", cover: url }, { status: "published" });

async function sizeOfPng(address: string): Promise<[number, number]> {
  const response = await fetch(address);
  assert.equal(response.headers.get("content-type"), "image/png");
  const header = new DataView(await response.arrayBuffer());
  return [header.getUint32(16), header.getUint32(20)];
}

async function includes() {
  const { filename, contentType, size, width, height, alt, focus, placeholder } = picture;
  const asset = { url, name, filename, contentType, size, width, height, alt, focus, placeholder };
  const author = await client.author.create({ portrait: url });
  const blocks = [
    { $type: "Photo", content: url, target: url },
    { $type: "Quote", content: "/assets/text" },
  ] as const;
  const written = await client.post.update(post.id, { papers: [url, "", foreign], badge: "none", author: author.id, blocks: [...blocks] });

  const include = { cover: true, papers: true, badge: true, author: { portrait: true }, blocks: { content: true, target: true } } as const;
  const [read] = await client.post.findMany({ include });
  assert.deepEqual([read.cover, read.papers, read.badge, read.author?.portrait], [asset, [asset, { url: foreign }], "none", asset]);
  assert.deepEqual(read.blocks, [{ ...blocks[0], content: asset }, blocks[1]]);
  assert.deepEqual(await client.post.findFirst({ select: { cover: { width: true } } }), { id: post.id, cover: { url, width: 40 } });

  const copy = await client.post.create({
    cover: read.cover,
    badge: read.cover,
    papers: read.papers,
    blocks: read.blocks,
  });
  assert.deepEqual([copy.cover, copy.badge, copy.papers, copy.blocks], [url, url, [url, foreign], written.blocks]);
  assert.equal((await client.$assets.get(name)).usedBy.filter(({ id }) => id === copy.id).length, 4);

  await client.settings.update({});
  assert.equal((await client.settings.get({ include: { logo: true } }))?.logo, null);
}

async function variants() {
  const [{ cover }] = await client.post.findMany({ include: { cover: true } });
  assert.ok(cover);
  const square = { width: 10, height: 10, fit: "cover" } as const;
  assert.equal(imageUrl(cover, square), `${url}?w=10&h=10&fit=cover&focus=0.25,1`);
  assert.deepEqual(await sizeOfPng(imageUrl(post.cover, { width: 10, quality: 50 })), [10, 5]);
  assert.deepEqual(await sizeOfPng(nextImageLoader({ src: imageUrl(cover, { ...square, format: "png" }), width: 16 })), [16, 16]);

  const offered = async (set: string) =>
    Promise.all(set.split(", ").map(async (one) => `${one.split(" ")[1]} ${(await sizeOfPng(one.split(" ")[0])).join("x")}`));
  assert.deepEqual(await offered(srcSet(cover, { widths: [10, 100] })), ["10w 10x5", "40w 40x20"]);
  assert.deepEqual(await offered(srcSet(cover, { ...square, widths: [10, 100] })), ["10w 10x10", "20w 20x20"]);

  const cut = await client.$upload(harbour.slice(0, 60), { filename: "cut.png" });
  assert.deepEqual([cut.problem?.code, imageUrl(cut, square), srcSet(cut)], ["damaged_picture", cut.url, ""]);
}

async function library() {
  assert.deepEqual([picture.width, picture.height, picture.tags, picture.createdAt instanceof Date], [40, 20, ["sea"], true]);
  assert.deepEqual([usedAtFirst, usesAtFirst], [[], 0]);
  const logo = await client.$upload(new Blob(["<svg/>"], { type: "image/svg+xml" }));
  assert.equal(logo.contentType, "image/svg+xml");

  const first = await client.$assets.list({ limit: 1 });
  assert.deepEqual(first.items, [logo]);
  for (const filter of [{ cursor: first.nextCursor ?? "" }, { search: "arbo" }, { tag: "sea" }, { accept: "image/png, .pdf" }]) {
    assert.deepEqual(await client.$assets.list(filter), { items: [picture], nextCursor: null });
  }

  const usedBy = [{ model: "Post", id: post.id, field: "cover", unpublished: false, release: null }];
  assert.deepEqual(await client.$assets.get(name), { ...picture, usedBy, uses: 1 });
  assert.deepEqual((await client.$assets.update(name, { focus: null })).focus, { x: 0.5, y: 0.5 });
  await assert.rejects(client.$assets.delete(name), { status: 409, code: "asset_in_use" });

  assert.deepEqual(await client.$assets.replace(name, logo.name), { entries: 1 });
  assert.equal((await client.post.findById(post.id))?.cover, logo.url);
  await client.$assets.delete(name);
  await client.$assets.delete(logo.name, { force: true });
  assert.deepEqual((await client.$assets.list()).items, []);
}

async function privateFiles() {
  const secret = await client.$upload(harbour, { private: true });
  assert.equal((await fetch(secret.url)).status, 404);
  assert.deepEqual(await sizeOfPng(secret.signedUrl ?? ""), [40, 20]);

  await client.post.update(post.id, { cover: secret });
  const [{ cover }] = await client.post.findMany({ include: { cover: true } });
  assert.ok(cover);
  assert.deepEqual(await sizeOfPng(imageUrl(cover, { width: 10 })), [10, 5]);
  const copy = await client.post.create({ cover, papers: [imageUrl(cover, { width: 10 })] });
  assert.deepEqual([copy.cover, copy.papers], [secret.url, [`${secret.url}?w=10`]]);
}

async function links() {
  const { id } = await client.post.create({ body: `[Tides](entry:${post.id}) ![](/assets/${name})` });
  const resolved = `[Tides](/posts/tides) ![](${url})`;
  assert.equal((await client.post.findById(id, { links: true }))?.body, resolved);
  assert.equal((await client.post.findFirst({ where: { id, slug: { not: "a".repeat(7000) } }, links: true }))?.body, resolved);
  assert.equal((await client.post.findById(post.id, { links: true }))?.cover, url);
  assert.deepEqual(await client.post.uses(post.id), {
    usedBy: [{ model: "Post", id, field: "body", unpublished: false, release: null }],
    uses: 1,
  });
}

async function live() {
  const screen = new EventEmitter();
  const shown = on(screen, "alt", { signal: AbortSignal.timeout(20_000) });
  const read = () => client.post.findById(post.id, { include: { cover: true } });
  const stop = keepLive(client, read, ["Post"], ({ data }) => screen.emit("alt", data?.cover?.alt));
  const until = async (alt: string) => {
    while ((await shown.next()).value[0] !== alt);
  };

  await until("Harbour");
  // The read that follows the stream's opening could show one edit by chance, but not two.
  for (const alt of ["Quay", "Pier"]) {
    await client.$assets.update(name, { alt });
    await until(alt);
  }
  stop();
}

const parts: Record<string, () => Promise<void>> = { includes, variants, library, privateFiles, links, live };
await parts[part]();
