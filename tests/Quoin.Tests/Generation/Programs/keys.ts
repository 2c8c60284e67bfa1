// Compiled and never run: a key that the server would refuse is a type error, and what it accepts compiles.
import type { Exactly, FindOptions, Include, Select, Where } from "./generated/laizy/client.js";
import type { LaizyClient, Post, QuoinClient, QuoinTypes } from "./generated/laizy/index.js";

declare const client: QuoinClient;
declare const laizy: LaizyClient;
declare const flag: boolean;

// @ts-expect-error -- Beside a right key.
await client.post.findMany({ include: { author: { taem: true, team: true } } });
// @ts-expect-error -- With no right key beside it.
await client.post.findPage({ include: { author: { taem: true } } });
// @ts-expect-error -- In a nested model.
await client.post.findFirst({ include: { blocks: { psot: true, post: true } } });
// @ts-expect-error -- Four levels down.
await client.post.findById("id", { include: { blocks: { post: { related: { author: true, auhtor: true } } } } });
// @ts-expect-error -- Behind a union of collections.
client.post.iterate({ include: { owner: { team: true, label: true } } });
// @ts-expect-error -- A team has no references.
await client.team.findMany({ include: { label: true } });
// @ts-expect-error -- Nor has one that is included.
await client.author.findMany({ include: { team: { label: true } } });
// @ts-expect-error -- It may be switched on.
await laizy.post.findMany({ include: { author: { taem: flag, team: true } } });
// @ts-expect-error -- On one side of a choice.
await client.post.findMany({ include: { author: flag ? { taem: true, team: true } : true } });
const misspelt = { include: { author: { taem: true, team: true } } };
// @ts-expect-error -- In a variable.
await client.post.findMany(misspelt);

// @ts-expect-error -- No such field.
await client.post.findById("id", { select: { title: true, titel: true } });
// @ts-expect-error -- No such field, inside a reference.
await client.post.findPage({ select: { author: { name: true, nmae: true } } });
// @ts-expect-error -- No such field.
await client.post.findFirst({ where: { title: "a", titel: "a" } });
// @ts-expect-error -- No such field, deep in the filter.
await client.post.count({ where: { OR: [{ NOT: { title: "a", titel: "a" } }] } });
// @ts-expect-error -- No such operator.
client.post.iterate({ where: { AND: { views: { gt: 1, lessThan: 5 } } } });
// @ts-expect-error -- No such field.
await client.post.findMany({ orderBy: { title: "asc", veiws: "desc" } });
// @ts-expect-error -- No such field, in a list.
await client.post.findMany({ orderBy: ["title", { views: "asc", titel: "desc" }] });

declare const annotated: Include<QuoinTypes, "Post">;
declare const options: FindOptions<QuoinTypes, "Post", Select<Post>, Include<QuoinTypes, "Post">>;
declare const chosen: Record<string, boolean>;
await client.post.findMany({ include: annotated });
await client.post.findMany(options);
declare const filter: Where<Post>;
declare const built: Record<string, unknown>;
await client.post.findMany({ where: filter });
await client.post.findMany({ where: flag ? { title: "a" } : undefined, orderBy: flag ? "title" : { views: "desc" } });
await client.post.findMany({ where: flag ? { title: "a" } : { "author.name": "a" }, orderBy: flag ? "title" : "author.name" });
await client.post.count({ where: built });
await client.post.findMany({ where: JSON.parse("{}"), orderBy: JSON.parse("[]") });
await client.post.findMany({ include: { author: chosen } });
await client.team.findMany({ include: chosen });
await client.post.findMany({ include: JSON.parse("{}") });
await client.post.findMany({ include: { author: JSON.parse("{}") } });
await client.post.findMany({ include: { author: flag ? { team: true } : true, related: flag, owner: undefined } });
await client.post.findMany({ include: flag ? { author: { team: flag } } : { owner: { team: {} } } });
await client.post.findMany({ include: { author: { team: true, former: false } } });

export function postsWith<I extends Include<QuoinTypes, "Post">>(include: Exactly<I, Include<QuoinTypes, "Post">>) {
  return client.post.findMany({ include });
}
