import type { Post, QuoinClient } from "../generated/laizy/index.js";

/** Markup that is safe already. Everything else that goes into `html` is escaped. */
class Html {
  constructor(readonly text: string) {}
}

type Part = string | number | Html | Part[];

function render(part: Part): string {
  if (Array.isArray(part)) return part.map(render).join("");
  return part instanceof Html ? part.text : String(part).replace(/[&<>"']/g, (c) => `&#${String(c.charCodeAt(0))};`);
}

function html(markup: TemplateStringsArray, ...parts: Part[]): Html {
  return new Html(markup.reduce((text, next, i) => text + render(parts[i - 1] ?? "") + next));
}

/** Headings, lists and bold text. A real site would use a Markdown library. */
function markdown(text: string): Html[] {
  const inline = (line: string) => new Html(render(line).replace(/\*\*(.+?)\*\*/g, "<strong>$1</strong>"));
  return text.split("\n\n").map((block) => {
    if (block.startsWith("## ")) return html`<h2>${inline(block.slice(3))}</h2>`;
    const items = block.split("\n").map((line) => html`<li>${inline(line.slice(2))}</li>`);
    return block.startsWith("- ") ? html`<ul>${items}</ul>` : html`<p>${inline(block)}</p>`;
  });
}

function picture(url: string): Part {
  return url && html`<img src="${url}" alt="" />`;
}

function teaser(post: Pick<Post, "slug" | "title" | "summary">): Html {
  return html`<article><h3><a href="/posts/${post.slug}">${post.title}</a></h3><p>${post.summary}</p></article>`;
}

function document(title: string, body: Part): string {
  const style =
    "body{font:18px/1.6 Georgia,serif;max-width:40rem;margin:2rem auto;padding:0 1rem}img{width:100%}nav{display:flex;justify-content:space-between}";
  const nav = html`<nav><a href="/">Tidelines</a><form action="/search"><input name="q" type="search" aria-label="Search" /></form></nav>`;
  return render(
    html`<!doctype html><html lang="en"><meta charset="utf-8" /><title>${title}</title><style>${style}</style>${nav}<main>${body}</main></html>`,
  );
}

async function page(client: QuoinClient, slug: string): Promise<string | null> {
  const found = await client.page.findFirst({ where: { slug }, include: { blocks: { posts: true } } });
  const blocks = found?.blocks.map((block) => {
    switch (block.$type) {
      case "Hero":
        return html`<header>${picture(block.picture)}<h1>${block.heading}</h1><p>${block.tagline}</p></header>`;
      case "Prose":
        return markdown(block.text);
      case "Quote":
        return html`<blockquote>${block.words} <cite>${block.speaker}</cite></blockquote>`;
      case "Featured":
        return html`<section><h2>${block.heading}</h2>${block.posts.map(teaser)}</section>`;
    }
  });
  return found && document(found.title, blocks ?? []);
}

async function post(client: QuoinClient, slug: string): Promise<string | null> {
  const found = await client.post.findFirst({ where: { slug }, include: { author: true } });
  if (!found) return null;
  const byline = [found.author?.name, found.publishedAt?.toISOString().slice(0, 10), `${String(found.minutes)} min`]
    .filter(Boolean)
    .join(" · ");
  return document(found.title, html`${picture(found.cover)}<h1>${found.title}</h1><p>${byline}</p>${markdown(found.body)}`);
}

async function search(client: QuoinClient, words: string): Promise<string> {
  const posts = await client.post.findMany({ search: words, select: { slug: true, title: true, summary: true }, limit: 20 });
  return document("Search", html`<h1>Results for “${words}”</h1>${posts.length > 0 ? posts.map(teaser) : html`<p>Nothing found.</p>`}`);
}

/** Null when there is no such page. */
export function renderPage(client: QuoinClient, url: URL): Promise<string | null> {
  if (url.pathname === "/search") return search(client, url.searchParams.get("q") ?? "");
  return url.pathname.startsWith("/posts/")
    ? post(client, url.pathname.slice("/posts/".length))
    : page(client, url.pathname.slice(1) || "home");
}
