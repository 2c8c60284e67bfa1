import assert from "node:assert/strict";
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { startProject } from "../../studio/tests/support/project.js";
import { median, report, settle, sizes, withDatabases, work, write } from "./tools.js";

const posts = sizes.at(-1);
const unpublished = 1000;
const authors = 10_000;
const schema = `
  model Author { name: String { index }  country: String { index }  posts: Post[] { inverse: "author" } }
  model Post { title: String { index: "natural" }  author: Author { index }  body: String  parent: Post  replies: Post[] { inverse: "parent" } }`;

const postId = (i) => `p${String(i).padStart(7, "0")}`;
const where = (filter) => `where=${encodeURIComponent(JSON.stringify(filter))}`;
const pages = {
  plain: () => "Post?limit=50",
  byRareReference: (turn) => `Post?${where({ "author.name": `Author ${turn}` })}`,
  byCommonReference: () => `Post?${where({ "author.country": "north" })}`,
  natural: () => "Post?orderBy=title&collation=natural",
  withInverse: () => "Post?include=replies",
  byInverse: (turn) => `Author?${where({ "posts.title": { in: Array.from({ length: 50 }, (_, i) => `Post ${50 * turn + i}`) } })}`,
};

function writeLines(name, count, rowOf) {
  const file = join(work, name);
  write(file, "");
  for (let first = 0; first < count; first += 10_000) {
    appendFileSync(file, Array.from({ length: 10_000 }, (_, i) => `${JSON.stringify(rowOf(first + i))}\n`).join(""));
  }
  return file;
}

/** They are spread over the collection, and the first ten are on its first page. */
function changeSome(project) {
  const operations = Array.from({ length: unpublished }, (_, i) => ({
    op: "update",
    model: "Post",
    id: postId(i < 10 ? 5 * i : i * (posts / unpublished)),
    draft: true,
    data: { body: "y".repeat(200) },
  }));
  return project.api("POST", "/api/batch", { operations });
}

/** Milliseconds for a page of 50, as the median of its turns. The kinds take turns, so that they share the machine's moods. */
async function timePages(project, turns) {
  const kinds = Object.entries(pages).flatMap(([name, queryOf]) => [
    [name, queryOf],
    [`${name} previewed`, (turn) => `${queryOf(turn)}&preview=true`],
  ]);
  const times = Object.fromEntries(kinds.map(([name]) => [name, []]));
  for (let turn = 0; turn < turns; turn++) {
    for (const [name, queryOf] of kinds) {
      const start = performance.now();
      const page = await project.api("GET", `/api/content/${queryOf(turn)}`);
      times[name].push(performance.now() - start);
      assert.equal(page.items.length, 50);
      if (name.startsWith("withInverse")) assert.equal(page.items.flatMap((post) => post.replies).length, 50);
    }
  }
  return Object.fromEntries(Object.entries(times).map(([name, figures]) => [name, median(figures)]));
}

export function queries() {
  const authorFile = writeLines("authors.jsonl", authors, (i) => ({
    id: `a${i}`,
    name: `Author ${i}`,
    country: i % 2 ? "north" : "south",
  }));
  const postFile = writeLines("posts.jsonl", posts, (i) => ({
    id: postId(i),
    title: `Post ${i}`,
    author: `a${i % authors}`,
    body: "x".repeat(200),
    parent: i === 0 ? null : postId(i - 1),
  }));
  return withDatabases(1, async (engines) => {
    for (const [engine, [database]] of engines) {
      const project = await startProject({ command: "serve", files: { "laizy/schema.laizy": schema }, env: { QUOIN_DATABASE: database } });
      try {
        project.run(["import", "Author", authorFile, "--status", "published"]);
        project.run(["import", "Post", postFile, "--status", "published"]);
        await changeSome(project);
        settle();
        report(`A page of ${posts} entries on ${engine}, in ms`, await timePages(project, 51));
      } finally {
        await project.stop();
      }
    }
  });
}
