// Compiled and never run: each line holds a type to what the server really sends.
import type { Include } from "./generated/laizy/client.js";
import {
  type CreateInput,
  imageUrl,
  type IncludedAsset,
  nextImageLoader,
  type QueryResult,
  type QuoinClient,
  type QuoinTypes,
} from "./generated/laizy/index.js";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function is<Expected>(): <Actual>(value: Actual, ...proof: Same<Actual, Expected> extends true ? [] : [never]) => void;
declare const client: QuoinClient;
declare const flag: boolean;

const include = { cover: true, papers: true, badge: true, author: { portrait: true }, blocks: { content: true, target: true } } as const;
const [post] = await client.post.findMany({ include, links: true });
is<QueryResult<"Post", { include: typeof include; links: true }>>()(post);
is<IncludedAsset | null>()(post.cover);
is<IncludedAsset[]>()(post.papers);
is<IncludedAsset | string | null>()(post.badge);
is<IncludedAsset | null | undefined>()(post.author?.portrait);
for (const block of post.blocks) {
  if (block.$type === "Photo") is<{ $type: "Photo"; content: IncludedAsset | null; target: string }>()(block);
  if (block.$type === "Quote") is<string>()(block.content);
  if (block.$type === "Teaser") is<string | undefined>()(block.target?.cover);
}
is<IncludedAsset | null | undefined>()((await client.settings.get({ include: { logo: true } }))?.logo);
is<IncludedAsset | null>()((await client.post.findMany({ include: { cover: true }, preview: true }))[0].cover);
is<IncludedAsset | string | null>()((await client.post.findMany({ include: { cover: flag } }))[0].cover);
is<string | undefined>()((await client.post.findMany({ include: { author: true } }))[0].author?.portrait);
// @ts-expect-error -- An asset has nothing to include.
await client.post.findMany({ include: { cover: { focus: true } } });
// @ts-expect-error -- Text is no asset.
await client.post.findMany({ include: { cover: true, slug: true } });

const [narrow] = await client.post.findMany({ select: { cover: { width: true }, author: { portrait: { alt: true } }, papers: true } });
is<{ url: string; width?: number | null } | null>()(narrow.cover);
is<{ url: string; alt?: string } | null | undefined>()(narrow.author?.portrait);
is<string[]>()(narrow.papers);
// @ts-expect-error -- No such key.
await client.post.findMany({ select: { cover: { width: true, widht: true } } });
// @ts-expect-error -- A filter sees only the address.
await client.post.findMany({ where: { "cover.width": 1 } });

// Programs from before assets could be included read addresses here.
declare const annotated: Include<QuoinTypes, "Post">;
declare const chosen: Record<string, boolean>;
declare const input: CreateInput<"Post">;
is<string>()((await client.post.findMany({ include: annotated }))[0].cover);
is<string | undefined>()((await client.post.findMany({ include: { author: chosen } }))[0].author?.portrait);
is<string>()((await client.post.findMany({ include: JSON.parse("{}") }))[0].cover);
is<string | null | undefined>()(input.cover);

declare const asset: IncludedAsset;
await client.post.create({ cover: post.cover, papers: [asset, "/a.pdf"], badge: post.badge, blocks: [{ $type: "Photo", content: asset }] });
await client.post.update("id", { cover: asset }, { merge: true });
is<number>()((await client.author.create({ portrait: asset }, { incomplete: true }))._problems.length);
await client.post.update("id", { blocks: [{ content: asset }] }, { incomplete: true });
await client.settings.update({ logo: await client.$upload("", { private: true }) });
await client.$batch([{ op: "create", model: "Author", data: { portrait: asset } }]);
// @ts-expect-error -- Text is no asset.
await client.post.update("id", { slug: asset });
// @ts-expect-error -- Nor is it in another member of the union.
await client.post.create({ blocks: [{ $type: "Quote", content: asset }] });
// @ts-expect-error -- It may be empty, and the field is required.
await client.author.create({ portrait: post.cover });

is<string>()(imageUrl(asset));
is<string | undefined>()(imageUrl(post.cover, { width: 1 }));
is<"Post" | "Author" | "Settings">()((await client.post.uses("id")).usedBy[0].model);

/** As `next/image` declares it. */
export const loader: (props: { src: string; width: number; quality?: number }) => string = nextImageLoader;
