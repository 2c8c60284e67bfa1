import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { build } from "esbuild";
import { launch } from "../../studio/tests/support/browser.js";
import { startProject } from "../../studio/tests/support/project.js";
import { repository } from "../../tests/executable.js";

const schema = "model Post { title: String  author: Author }\nmodel Author { name: String }";

const app = (options) => `
  import { StrictMode, useState } from "react";
  import { createRoot } from "react-dom/client";
  import { QuoinClient } from "./index.js";
  import { useLive } from "./react.js";

  const client = new QuoinClient(${JSON.stringify(options)});

  function Byline({ title }) {
    const { data, error, isLoading } = useLive(client, () => client.post.findFirst({ where: { title }, include: { author: true } }), [title]);
    return <p>{isLoading ? "Loading" : (error?.code ?? \`\${data?.title} by \${data?.author?.name}\`)}</p>;
  }

  function App() {
    const [title, setTitle] = useState("");
    return <>
      <input value={title} onChange={(event) => setTitle(event.target.value)} />
      {title && <><Byline title={title} /><Byline title={title} /></>}
    </>;
  }

  createRoot(document.querySelector("main")).render(<StrictMode><App /></StrictMode>);`;

const generated = mkdtempSync(join(tmpdir(), "quoin-react-"));
let project, browser, readToken;

before(async () => {
  [project, browser] = await Promise.all([startProject({ files: { "laizy/schema.laizy": schema } }), launch()]);
  project.run(["generate", "--target", "react", "--out", generated]);
  readToken = project.run(["token", "create", "--scope", "content:read", "--name", "site"]).trim();
});
after(() => Promise.all([browser?.close(), project?.stop(), rmSync(generated, { recursive: true })]));

/** The app on an origin of its own, as a site is. */
async function open(t, apiToken = readToken) {
  const { outputFiles } = await build({
    stdin: { contents: app({ baseUrl: project.url, apiToken }), loader: "jsx", resolveDir: generated },
    nodePaths: [join(repository, "node_modules")],
    jsx: "automatic",
    bundle: true,
    write: false,
  });
  const site = createServer(({ url }, response) =>
    response.end(url === "/app.js" ? outputFiles[0].text : '<!doctype html><main></main><script src="/app.js"></script>'),
  );
  await once(site.listen(0, "127.0.0.1"), "listening");
  const page = await browser.newPage();
  const [errors, streams] = [[], []];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("request", (request) => request.url().endsWith("/api/changes") && streams.push(request));
  t.after(async () => {
    await page.close();
    site.close();
    assert.deepEqual(errors, []);
  });
  await page.goto(`http://127.0.0.1:${site.address().port}`);
  return {
    page,
    streams,
    show: (title) => page.fill("input", title),
    sees: (text) => page.getByText(text, { exact: true }).nth(1).waitFor(),
  };
}

async function publish(title, name) {
  const author = await project.api("POST", "/api/content/Author", { name, _status: "published" });
  await project.api("POST", "/api/content/Post", { title, author: author.id, _status: "published" });
  return { rename: (to) => project.api("PATCH", `/api/content/Author/${author.id}`, { name: to }) };
}

test("components follow an included entry and their dependencies over one connection, which closes with them", async (t) => {
  const [{ rename }] = [await publish("Tides", "Ada"), await publish("Ebb", "Bo")];
  const { page, streams, show, sees } = await open(t);
  await show("Tides");
  await sees("Tides by Ada");
  await rename("Lovelace");
  await sees("Tides by Lovelace");

  await show("Ebb");
  assert.equal(await page.getByText("Tides").count(), 0);
  await sees("Ebb by Bo");
  assert.equal(streams.length, 1);
  await Promise.all([page.waitForEvent("requestfailed", (request) => request === streams[0]), show("")]);
});

test("a change between the first read and the stream's start is not missed", async (t) => {
  const { rename } = await publish("Flood", "Cy");
  const { page, show, sees } = await open(t);
  let hold;
  const held = new Promise((resolve) => (hold = resolve));
  await page.route("**/api/changes", (route) => hold(route));
  await show("Flood");
  await sees("Flood by Cy");
  await rename("Di");
  await (await held).continue();
  await sees("Flood by Di");
});

test("a refusal shows as the error", async (t) => {
  const { show, sees } = await open(t, "unknown");
  await show("Tides");
  await sees("invalid_token");
});
