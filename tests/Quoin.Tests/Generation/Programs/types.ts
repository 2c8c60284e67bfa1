// Compiled and never run: each line holds a type to what the server really sends.
import type {
  CreateInput,
  OrderBy,
  Post,
  Prose,
  QueryResult,
  QuoinClient,
  SummarizeFunction,
  UpdateInput,
  Where,
} from "./generated/laizy/index.js";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function is<Expected>(): <Actual>(value: Actual, ...proof: Same<Actual, Expected> extends true ? [] : [never]) => void;
declare const client: QuoinClient;
declare const flag: boolean;

const [whole] = await client.post.findMany();
is<string>()(whole.slug);
is<number | null>()(whole.rating);
is<Date | null>()(whole.publishAt);
is<"formal" | "casual" | null>()(whole.tone);
is<string | null>()(whole.author);
is<"draft" | "published" | "archived">()(whole._status);
// @ts-expect-error -- The helper itself can fail.
is<number>()(whole.rating);

is<{ title: string; id: string }[]>()(await client.post.findMany({ select: { title: true } }));
is<{ title: string; id: string; views?: number } | null>()(await client.post.findFirst({ select: { title: true, views: flag } }));
// @ts-expect-error -- It was left out.
is<string>()((await client.post.findMany({ select: { slug: false } }))[0].slug);
// @ts-expect-error -- No such field.
await client.post.findMany({ select: { title: true, titel: true } });

const [expanded] = await client.post.findMany({ include: { author: { team: true }, related: true, owner: true, blocks: { post: true } } });
is<string | undefined>()(expanded.author?.team?.label);
is<string>()(expanded.related[0].title);
is<string | null>()(expanded.related[0].author);
is<(string | undefined)[]>()(expanded.blocks.flatMap((block) => (block.$type === "Link" ? [block.post?.title] : [])));
is<string | undefined>()(expanded.owner?.$type === "Team" ? expanded.owner.label : undefined);
// @ts-expect-error -- An entry that the token may not see is null.
is<string>()(expanded.author.name);
// @ts-expect-error -- Not a reference.
await client.post.findMany({ include: { author: true, title: true } });

await client.post.count({
  where: { views: { gte: 1 }, rating: null, tags: { has: "a" }, NOT: { title: { contains: "x", mode: "insensitive" } } },
});
await client.post.findMany({
  where: { publishAt: { lt: new Date() }, tone: { in: ["formal", null] } },
  orderBy: ["-views", { title: "asc" }],
});
// @ts-expect-error -- Numbers have no "contains".
await client.post.findMany({ where: { views: { contains: "1" } } });
// @ts-expect-error -- Not a member of the union.
await client.post.findMany({ where: { tone: "rude" } });
// @ts-expect-error -- It never reads as null.
await client.post.findMany({ where: { title: null } });
// @ts-expect-error -- Lists have no order.
await client.post.findMany({ orderBy: "tags" });

await client.post.findMany({
  where: {
    title: "a",
    "author.team.label": { startsWith: "R" },
    tags: { hasEvery: ["a"] },
    OR: [{ "related.author.born": { lt: new Date() } }, { NOT: { "blocks.post.views": 1, "owner.label": null } }],
    AND: [{ "blocks.$type": "Link" }],
  },
  orderBy: ["-author.name", "title", { "author.team.label": "desc" }],
  collation: "natural",
});
await client.post.findFirst({ orderBy: "author.createdAt,title" });
declare const annotated: Where<QueryResult<"Post">>;
declare const order: OrderBy<QueryResult<"Post">>;
await client.post.findMany({ where: annotated, orderBy: order });
await client.post.findMany({ where: { AND: [annotated, { "author.name": "a" }] } });
// @ts-expect-error -- No such field.
await client.post.findMany({ where: { title: "a", titel: "a" } });
// @ts-expect-error -- No such field.
await client.post.findMany({ where: { title: "a", "author.team.lable": "a" } });
// @ts-expect-error -- No such field.
await client.post.count({ where: { AND: [{ OR: [{ title: "a", "author.nmae": "a" }] }] } });
// @ts-expect-error -- Not a number.
await client.post.findFirst({ where: { "author.name": { gt: 1 } } });
// @ts-expect-error -- No such field.
await client.post.findMany({ orderBy: ["title", "-author.nmae"] });
// @ts-expect-error -- No such field.
await client.post.findMany({ orderBy: { title: "asc", "author.nmae": "asc" } });
// @ts-expect-error -- It goes through a list.
await client.post.findMany({ orderBy: "related.title" });

const [narrow] = await client.post.findMany({
  select: { title: true, author: { name: true, team: { label: true } }, blocks: { text: true } },
});
is<{ id: string; name: string; team: { id: string; label: string } | null } | null>()(narrow.author);
is<({ $type: "Prose"; text: string } | { $type: "Link" } | { $type: "Gallery" })[]>()(narrow.blocks);
// @ts-expect-error -- It was not selected.
is<string>()(narrow.slug);
// @ts-expect-error -- No such field.
await client.post.findMany({ select: { author: { name: true, team: { label: true, lable: true } } } });
// @ts-expect-error -- Text has no fields.
await client.post.findMany({ select: { title: { length: true } } });
is<number>()((await client.post.findPage({ total: true })).total);
is<number | undefined>()((await client.post.findPage()).total);

await client.quiz.update("id", { level: 2 }, { merge: true });
await client.post.update("id", { slug: null, status: null });
// @ts-expect-error -- A required field cannot be unset.
await client.post.update("id", { title: null });
// @ts-expect-error -- The title is missing.
await client.post.create({ slug: "a" });

const prose: CreateInput<"Prose"> = { text: "No tag, and no field that has a default" };
const input: CreateInput<"Post"> = { title: "a", status: "review", blocks: [prose, { post: "id" }] };
is<Parameters<typeof client.post.create>[0]>()(input);
const change: UpdateInput<"Post"> = { status: null, blocks: [prose] };
is<Parameters<typeof client.post.update>[1]>()(change);
export const nested: CreateInput<"Quiz"> = { questions: [{ text: "a", answers: [], followUp: { text: "b", answers: [] } }] };
// @ts-expect-error -- The title is missing.
export const untitled: CreateInput<"Post"> = { status: "review" };

const query = { where: { featured: true }, orderBy: "-views", select: { title: true }, include: { author: { team: true } } } as const;
is<QueryResult<"Post">>()(whole);
is<QueryResult<"Post", typeof query>[]>()(await client.post.findMany(query));
is<QueryResult<"Post", { limit: 1 }>>()(whole);
is<QueryResult<"Post", { select: { title: true } }>>()({ title: "a", id: "b" });
is<QueryResult<"Post", { include: { related: true } }> | null>()(await client.post.findById("id", { include: { related: true } }));
const byPath = { where: { "author.name": "a" }, orderBy: "author.name", select: { author: { name: true } } } as const;
is<QueryResult<"Post", typeof byPath>[]>()(await client.post.findMany(byPath));
// @ts-expect-error -- No such field.
export type BadSelect = QueryResult<"Post", { select: { title: true; titel: true } }>;
// @ts-expect-error -- No such reference.
export type BadInclude = QueryResult<"Post", { include: { author: { team: true; taem: true } } }>;
// @ts-expect-error -- Not a collection.
export type BadModel = QueryResult<"Prose">;

is<Record<string, unknown> | undefined>()((await client.post.revisions("id")).items[0].retired);

for await (const quiz of client.quiz.compose("x")) {
  is<"Quiz">()(quiz.$type);
  is<string | undefined>()(quiz.questions?.[0].text);
}

export const summarize: SummarizeFunction = (text, { signal }) => ({ text, align: String(signal.aborted) });
export const assignable: [Post, Prose | undefined] = [whole, whole.blocks.find((block) => block.$type === "Prose")];
