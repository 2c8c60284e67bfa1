// node client.js URL TOKEN
import assert from "node:assert/strict";
import { type CreateEventInput, QuoinClient } from "./generated/laizy/index.js";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
const is =
  <Expected>() =>
  <Actual>(value: Actual, ...proof: Same<Actual, Expected> extends true ? [] : [never]) => [value, proof];

const [baseUrl, apiToken] = process.argv.slice(2);
const client = new QuoinClient({ baseUrl, apiToken });

const input: CreateEventInput = { title: "Spring Fair" };
const event = await client.event.create(input);
const starts = new Date("2030-01-01T10:00:00Z");
const talk = await client.talk.create({ title: "Tides", starts, event: event.id });
assert.equal(event.slug, "spring-fair");

const [whole] = await client.event.findMany({ include: { talks: true }, where: { "talks.title": "Tides", talks: { has: talk.id } } });
is<Date | null>()(whole.talks[0].starts);
assert.deepEqual(whole, { ...event, talks: [talk] });

const narrow = await client.talk.findById(talk.id, { select: { event: { talks: { starts: true } } } });
is<{ id: string; event: { id: string; talks: { id: string; starts: Date | null }[] } | null } | null>()(narrow);
assert.deepEqual(narrow, { id: talk.id, event: { id: event.id, talks: [{ id: talk.id, starts }] } });

assert.equal(await client.settings.get(), null);
const settings = await client.settings.update({ name: "Site" }, { status: "published" });
await client.settings.update({ featured: event.id }, { ifMatch: settings._rev });
const read = await client.settings.get({ select: { name: true, featured: { slug: true } } });
assert.deepEqual(read, { id: settings.id, name: "Site", featured: { id: event.id, slug: "spring-fair" } });
assert.equal((await client.settings.collection.revisions(settings.id)).items.length, 2);

export async function neverRun(): Promise<unknown> {
  // @ts-expect-error -- An inverse is not written.
  await client.event.create({ title: "A", talks: [] });
  // @ts-expect-error -- It is included, or its fields are selected.
  await client.event.findMany({ select: { talks: true } });
  // @ts-expect-error -- It has no order.
  await client.event.findMany({ orderBy: "talks.title" });
  // @ts-expect-error -- No such field.
  await client.event.findMany({ where: { "talks.titel": "A" } });
  // @ts-expect-error -- No such field.
  await client.settings.update({ nmae: "A" });
  // @ts-expect-error -- It is absent unless included.
  return (await client.event.findMany({ include: { talks: false } }))[0].talks;
}
