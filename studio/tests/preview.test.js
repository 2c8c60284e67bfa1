import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { after } from "node:test";
import { suite } from "./support/suite.js";

const visits = [];
const site = createServer((request, response) => {
  if (request.url !== "/favicon.ico") visits.push(request);
  response.writeHead(200, { "Content-Type": "text/html" }).end("<h1>The site</h1>");
}).listen(0, "127.0.0.1");
await once(site, "listening");
after(() => site.close().closeAllConnections());

const schema = `
  model Post @preview("/{category.slug}/{seo.path}?id={id}#top") { title: String  category: Category  seo: Seo }
  model Page @preview("/{name}") { name: String }
  model Category { slug: Slug }
  model Seo @embedded { path: String }`;
const origin = `http://127.0.0.1:${site.address().port}`;
const flow = suite({ files: { "laizy/schema.laizy": schema, "quoin.json": JSON.stringify({ site: { url: `${origin}/docs/` } }) } });

/** Presses Preview, and gives what the site was asked for, with TOKEN in the token's place. */
async function preview({ page, press }) {
  const [tab] = await Promise.all([page.context().waitForEvent("page"), press("Preview")]);
  await tab.getByRole("heading", { name: "The site" }).waitFor();
  const [opened, [request, ...more]] = [new URL(tab.url()), visits.splice(0)];
  assert.deepEqual([opened.origin, await tab.evaluate(() => opener), request.headers.referer, more], [origin, null, undefined, []]);
  await tab.close();
  const token = opened.searchParams.get("quoin-preview");
  return { token, address: request.url.replace(token, "TOKEN") + opened.hash };
}

async function refuses({ page, named, sees }, reason) {
  await named("button", "Preview").and(page.getByTitle(reason)).waitFor();
  assert.equal(await named("button", "Preview").isDisabled(), true);
  await named("button", "Preview").press("Enter");
  await sees(reason);
  assert.equal(page.context().pages().length, 1);
}

flow("Preview opens the site at the entry's unpublished address, with a token", async (tab) => {
  const { page, api, url, look } = tab;
  const category = await api("POST", "/api/content/Category", { slug: "news", _status: "published" });
  const post = await api("POST", "/api/content/Post", {
    title: "Tides",
    category: category.id,
    seo: { path: "old" },
    _status: "published",
  });
  await api("PATCH", `/api/content/Category/${category.id}?draft=true`, { slug: "science" });
  await api("PATCH", `/api/content/Post/${post.id}?draft=true`, { seo: { path: "tides" } });
  await page.goto(`/studio/content/Post/entries/${post.id}`);

  const { token, address } = await preview(tab);

  assert.equal(address, `/docs/science/tides?id=${post.id}&quoin-preview=TOKEN#top`);
  assert.match(token, /^quoin_preview_\w{40}$/);
  const ask = async (method) => (await fetch(`${url}/api/content/Post`, { method, headers: { Authorization: `Bearer ${token}` } })).status;
  assert.deepEqual([await ask("GET"), await ask("POST")], [200, 403]);
  await look("preview");
});

flow("a value stays text within its place in the path", async (tab) => {
  const { id } = await tab.api("POST", "/api/content/Page", { name: "first" });
  await tab.page.goto(`/studio/content/Page/entries/${id}`);
  await tab.named("heading", "first").waitFor();
  const cases = {
    "//x": "%2F%2Fx",
    "../../up": "..%2F..%2Fup",
    "\\x?a=1#b": "%5Cx%3Fa%3D1%23b",
    "%2e%2e": "%252e%252e",
    "$& {id} é": "%24%26%20%7Bid%7D%20%C3%A9",
  };
  for (const [name, encoded] of Object.entries(cases)) {
    await tab.api("PATCH", `/api/content/Page/${id}`, { name });
    assert.equal((await preview(tab)).address, `/docs/${encoded}?quoin-preview=TOKEN`);
  }

  await tab.api("PATCH", `/api/content/Page/${id}`, { name: ".." });
  await tab.page.reload();
  await refuses(tab, "would have “..” in it");
});

flow("Preview says why it cannot open", async (tab) => {
  const { page, api, field, press, look } = tab;
  await page.goto("/studio/content/Page/new");
  await refuses(tab, "Save first");
  await press("Save draft");
  await page.waitForURL(/\/entries\//);
  await refuses(tab, "Fill in Name to preview this entry.");
  await look("preview-refused");
  await field("Name").fill("about");
  await refuses(tab, "Save first");
  await press("Save draft");
  assert.equal((await preview(tab)).address, "/docs/about?quoin-preview=TOKEN");

  const post = await api("POST", "/api/content/Post", { title: "Loose" });
  await page.goto(`/studio/content/Post/entries/${post.id}`);
  await refuses(tab, "Fill in Category › Slug to preview this entry.");
});

flow("a failure leaves no empty tab, and a blocked tab is reported", async ({ page, api, press, sees, named, expectErrors }) => {
  const { id } = await api("POST", "/api/content/Page", { name: "gone" });
  await page.goto(`/studio/content/Page/entries/${id}`);
  await named("heading", "gone").waitFor();
  await api("DELETE", `/api/content/Page/${id}`);

  const [tab] = await Promise.all([page.context().waitForEvent("page"), press("Preview")]);
  await page.locator(".toast.bad").waitFor();
  if (!tab.isClosed()) await tab.waitForEvent("close");
  expectErrors(/404/);

  await page.evaluate(() => void (window.open = () => null));
  await press("Preview");
  await sees("The browser blocked the new tab.");
});

flow("a model without @preview has no button", async ({ page, named }) => {
  await page.goto("/studio/content/Category/new");
  await named("button", "Publish").waitFor();
  assert.equal(await named("button", "Preview").count(), 0);
});

flow("the token form offers the scope", async ({ page, api, press, field, named }) => {
  await page.goto("/studio/developer/tokens");
  await press("New token");
  await field("Name").fill("Staging");
  await named("checkbox", /^content:read/).uncheck();
  await named("checkbox", /^content:preview/).check();
  await press("Create token");
  await page.locator("dialog pre").waitFor();
  assert.deepEqual((await api("GET", "/api/tokens")).items.find(({ name }) => name === "Staging").scopes, ["content:preview"]);
});
