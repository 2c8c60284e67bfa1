// Compiled and never run: only a call that can meet an incomplete entry has the looser type.
import type { BatchOperation, FindOptions, Nothing, WriteOptions } from "./generated/laizy/client.js";
import type {
  Change,
  IncompleteEntry,
  IncompleteInput,
  LaizyClient,
  Post,
  QueryResult,
  QuoinClient,
  QuoinTypes,
  Release,
} from "./generated/laizy/index.js";
import { useLive } from "./generated/laizy/react.js";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function is<Expected>(): <Actual>(value: Actual, ...proof: Same<Actual, Expected> extends true ? [] : [never]) => void;
declare const client: QuoinClient;
declare const laizy: LaizyClient;
declare const flag: boolean;
declare const release: string | undefined;
type Maybe<T> = T | null | undefined;
type Previewed = QueryResult<"Post", { preview: true }>;

const [post] = await client.post.findMany({ preview: true, where: { _changed: true, OR: [{ _changed: false }] } });
is<Previewed>()(post);
is<string>()(post.title);
is<number>()(post.views);
is<string[]>()(post.tags);
is<Date>()(post.createdAt);
is<Maybe<string>>()(post.author);
is<Maybe<Date>>()(post.at);
is<Maybe<"formal" | "casual">>()(post.tone);
is<Maybe<string>>()(post.seo?.text);
is<Maybe<Date>[]>()(post.blocks.flatMap((block) => (block.$type === "Link" ? [block.until] : [])));
is<Maybe<string>>()((await client.quiz.findMany({ preview: true }))[0].title);
// @ts-expect-error -- It may be incomplete.
export const whole: Post = post;
// @ts-expect-error -- Only an incomplete save tells its problems.
is<unknown>()(post._problems);
// @ts-expect-error -- Neither a switch nor an id.
await client.post.findMany({ preview: 1 });
// @ts-expect-error -- Not a boolean.
await client.post.count({ where: { _changed: "yes" } });

is<Previewed[]>()(await client.post.findMany({ preview: flag }));
is<Previewed[]>()(await client.post.findMany({ preview: release }));
is<Previewed[]>()(await client.post.findMany({ ...(flag ? { preview: true } : {}) }));
is<Previewed[]>()(await client.post.findMany(flag ? { preview: true } : {}));
is<Previewed[]>()(await laizy.post.findMany({ preview: true }));
is<Previewed[]>()((await client.post.findPage({ preview: "id", total: true })).items);
is<Previewed | null>()(await client.post.findFirst({ preview: true }));
is<Previewed | null>()(await client.post.findById("id", { preview: true }));
for await (const each of client.post.iterate({ preview: true })) is<Previewed>()(each);
is<number>()(await client.post.count({ preview: release }));
is<Maybe<string>>()((await client.settings.get({ preview: flag }))?.owner);
declare const optional: { preview?: boolean };
is<Previewed[]>()(await client.post.findMany(optional));

const [shaped] = await client.post.findMany({ preview: true, select: { title: true, author: { born: true } } });
is<{ title: string; id: string; author?: Maybe<{ id: string; born?: Maybe<string> }> }>()(shaped);
const [writer] = await client.author.findMany({ preview: true, include: { posts: { blocks: { post: true } } } });
is<Maybe<Date>>()(writer.posts[0].at);
is<Maybe<Date>[]>()(writer.posts[0].blocks.flatMap((block) => (block.$type === "Link" && block.post ? [block.post.at] : [])));

// Whatever does not ask stays whole.
declare const annotated: FindOptions<QuoinTypes, "Post", Nothing, Nothing>;
declare const derived: Parameters<typeof laizy.post.findMany>[0];
declare const returned: Awaited<ReturnType<typeof laizy.post.findMany>>;
declare const foundById: NonNullable<Awaited<ReturnType<typeof laizy.post.findById>>>;
declare const settings: NonNullable<Awaited<ReturnType<typeof laizy.settings.get>>>;
declare const created: Awaited<ReturnType<typeof client.post.create>>;
declare const operations: BatchOperation<QuoinTypes>[] & Parameters<typeof client.$batch>[0];
is<QueryResult<"Post">[]>()(await client.post.findMany({ preview: false }));
is<QueryResult<"Post">[]>()(await client.post.findMany({ preview: undefined }));
is<QueryResult<"Post">[]>()(await client.post.findMany(annotated));
is<Date>()((await laizy.post.findMany(derived))[0].at);
is<Date>()((await laizy.post.findMany(JSON.parse("{}")))[0].at);
is<string>()(settings.owner);
is<Date[]>()([returned[0].at, foundById.at, created.at]);
await client.$batch(operations);
// @ts-expect-error -- These options promise whole entries.
export const smuggled: typeof annotated = { preview: true };

const half: IncompleteInput<"Post"> = { title: null, seo: {}, blocks: [{ $type: "Link" }, { text: "" }] };
is<IncompleteEntry<"Post">>()(await client.post.create(half, { incomplete: true }));
is<IncompleteEntry<"Post">>()(await client.post.update("id", half, { incomplete: true, merge: true, ifMatch: 1 }));
is<IncompleteEntry<"Settings">>()(await client.settings.update({ owner: null }, { incomplete: true }));
is<Maybe<Date>>()((await client.post.findById("id", { incomplete: true }))?.at);
is<string | undefined>()((await client.post.findById("id", { incomplete: true }))?._problems[0].code);
is<string | undefined>()((await client.settings.get({ incomplete: true }))?._problems[0].code);
// @ts-expect-error -- It has problems only if the flag is on.
is<unknown>()((await client.post.findById("id", { incomplete: flag }))?._problems[0]);
// @ts-expect-error -- A complete write needs every required field.
await client.post.create(half);
// @ts-expect-error -- Types still count.
await client.post.create({ views: "1" }, { incomplete: true });
// @ts-expect-error -- No such field.
await client.post.update("id", { seo: { txet: "" } }, { incomplete: true });
// @ts-expect-error -- It is always a draft.
await client.post.create({}, { incomplete: true, status: "published" });
declare const undecided: { incomplete?: boolean; ifMatch: number };
// @ts-expect-error -- The answer could be either.
export const write: WriteOptions = undecided;

const [saved, published, deleted] = await client.$batch([
  { op: "create", model: "Post", incomplete: true, data: { author: { $ref: "a" }, seo: {} } },
  { op: "publish", model: "Post", id: "id" },
  { op: "delete", model: "Post", id: "id" },
]);
is<IncompleteEntry<"Post">>()(saved);
is<Date>()(published.at);
is<null>()(deleted);
// @ts-expect-error -- Only an incomplete operation may lack fields.
await client.$batch([{ op: "create", model: "Post", data: { seo: {} } }]);

is<Date>()((await client.post.revisions("id")).items[0].entry.at);
is<Maybe<Date>>()((await client.post.revisions("id", { incomplete: true })).items[0].entry.at);
is<Date>()((await client.post.restore("id", 1)).at);
is<Maybe<Date>>()((await client.post.restore("id", 1, { incomplete: true })).at);

is<Date>()((await client.post.unpublish("id")).at);
const outcome = await client.post.publish("id", { at: new Date() });
if ("_rev" in outcome) is<string>()(outcome.title);
else is<Release<"Post" | "Author" | "Settings" | "Change" | "Quiz">>()(outcome);
// @ts-expect-error -- The time may have passed.
is<unknown>()(outcome.state);
// @ts-expect-error -- Not a collection.
await client.$releases.create({ name: "a", entries: [{ model: "Seo", id: "id" }] });
// @ts-expect-error -- A list does not look for problems.
is<unknown>()((await client.$releases.list()).items[0].problems);

client.$subscribe((change) => (change.type === "reset" ? is<null>()(change.id) : is<string>()(change.id)), { signal: AbortSignal.abort() });
// @ts-expect-error -- No such model.
client.$subscribe(() => undefined, { models: ["Psot"] });
is<string>()(({} as Change).note);

is<Previewed[] | undefined>()(useLive(client, () => client.post.findMany({ preview: flag }), [flag], { models: ["Post", "Author"] }).data);
// @ts-expect-error -- No such model.
useLive(client, () => client.post.count(), [], { models: ["Psot"] });
