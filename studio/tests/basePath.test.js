import assert from "node:assert/strict";
import { deck } from "./support/deck.js";
import { png } from "./support/llm.js";
import { suite } from "./support/suite.js";

// The proxy answers 404 outside /cms, and a flow fails on any request that is refused.
const flow = suite({
  template: "presentation",
  files: { "laizy/schema.laizy": "model Note { title: String  cover: Image  body: Markdown }" },
  basePath: "/cms",
});

async function assertEverythingIsUnderThePath(page) {
  const paths = await page
    .locator("[href^='/'], [src^='/']")
    .evaluateAll((all) => all.map((one) => one.getAttribute("href") ?? one.getAttribute("src")));
  assert.deepEqual(
    paths.filter((path) => !path.startsWith("/cms/")),
    [],
  );
}

const isLoaded = (picture) => picture.evaluate((image) => image.decode().then(() => image.naturalWidth > 0));

flow("the Studio works under a base path, and stores asset paths without it", async ({ page, api, url, follow, press, field, sees }) => {
  assert.ok(page.url().startsWith(`${url}/studio`));
  await page.goto("/cms/studio/content/Note/new");
  await field("Title").fill("Tea");
  await page.locator("input[type=file]").first().setInputFiles({ name: "dot.png", mimeType: "image/png", buffer: png });
  assert.ok(await isLoaded(page.locator("main img").first()));
  await field("Body").fill(`![A dot](${(await api("GET", "/api/assets")).items[0].url}?w=40)`);
  await press("Preview");
  assert.ok(await isLoaded(page.locator(".preview img")));
  await press(/^Save/);
  await page.waitForURL(/\/cms\/studio\/content\/Note\/entries\//);
  await page.reload();
  assert.ok(await isLoaded(page.locator("main img").first()));
  assert.match((await api("GET", "/api/content/Note")).items[0].cover, /^\/assets\//);

  for (const [link, text] of [
    ["Note", "Tea"],
    ["Assets", "dot.png"],
    ["dot.png", "Tea"],
    ["Schema", "model"],
    ["Developer", "Tokens"],
    ["API", `${url}/mcp`],
  ]) {
    await follow(link);
    await sees(text);
    await assertEverythingIsUnderThePath(page);
  }
  assert.deepEqual(
    (await page.context().cookies()).map(({ path }) => path),
    ["/cms"],
  );
});

flow("an app streams into its renderer and is shared under a base path", async ({ page, llm, url, press, field, newTab }) => {
  await page.goto("/cms/app/Deck");
  llm.answer(deck);
  await field("Prompt").fill("A talk about tides");
  await page.keyboard.press("Enter");
  assert.ok(await isLoaded(page.locator(".slide img")));
  await press("Share");
  await press("Publish a link");
  const link = await field("Link").inputValue();
  assert.ok(link.startsWith(`${url}/app/Deck/shared/`));
  await assertEverythingIsUnderThePath(page);

  const reader = await newTab();
  await reader.page.goto(link);
  assert.ok(await isLoaded(reader.named("img", "Boats resting on sand")));
  reader.expectErrors();
});
