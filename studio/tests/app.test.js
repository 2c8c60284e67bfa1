import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { deck } from "./support/deck.js";
import { gate } from "./support/llm.js";
import { suite } from "./support/suite.js";

const recipe = `
  model Recipe @entry @systemPrompt("A private recipe for recipes") { title String  intro Markdown  minutes Int  ingredients String[]  steps Step[] }
  model Step { name String  text String  scene String -> DALLE3 as photo }`;
const flow = suite({
  template: "presentation",
  files: { "src/recipe.flowform": recipe, "quoin.json": JSON.stringify({ app: { public: ["Recipe"], jobsPerHour: 2 } }) },
});
const soup = {
  title: "Leek soup",
  intro: "A **quick** supper. <script>alert(1)</script>",
  minutes: 25,
  ingredients: ["3 leeks", "1 litre of stock"],
  steps: [{ name: "Soften", text: "Cook the leeks gently.", scene: "Leeks in a pan" }],
};

async function ask({ page, field }, prompt) {
  await field("Prompt").fill(prompt);
  await page.keyboard.press("Enter");
}

flow("a deck streams into its renderer, is refined, reopened, downloaded and shared", async (tools) => {
  const { page, llm, press, follow, field, named, sees, look, newTab } = tools;
  await page.goto("/app/Deck");
  await sees("What should your deck be about?");
  await look("app-empty");
  const halfway = gate();
  llm.answer(deck, halfway);
  await ask(tools, "A talk about tides");
  await page.locator(".slide", { hasText: "Tides, explained" }).waitFor();
  assert.equal(await page.getByText("A harbour at low water").count(), 0);
  halfway.open();
  await named("img", "Boats resting on sand").waitFor();
  await named("button", "Share").waitFor();
  await look("app-deck");

  llm.answer({ ...deck, title: "Tides for children" });
  await ask(tools, "Make it for children");
  await named("heading", "Tides for children").waitFor();
  assert.match(llm.requests.at(-1), /Why the sea breathes/);
  const [download] = await Promise.all([page.waitForEvent("download"), press("JSON")]);
  assert.equal(JSON.parse(readFileSync(await download.path(), "utf8")).title, "Tides for children");

  await press("Past results");
  await look("app-past");
  await follow("A talk about tides");
  await named("heading", "Why the sea breathes").nth(1).waitFor();
  await page.emulateMedia({ media: "print" });
  assert.equal(await field("Prompt").isVisible(), false);
  await page.emulateMedia({ media: "screen" });

  await press("Share");
  await press("Publish a link");
  const reader = await newTab();
  await reader.page.goto(await field("Link").inputValue());
  await reader.sees("12 h 25 min");
  assert.equal(await reader.field("Prompt").count(), 0);
  await reader.look("shared");
  await press("Stop sharing");
  await named("button", "Publish a link").waitFor();
  await reader.page.reload();
  await reader.sees("no longer shared");
  await reader.look("shared-gone");
  reader.expectErrors(/status of 404/);
  await page.keyboard.press("Escape");
});

flow(
  "a renderer reloads when saved, and one that fails or is missing gives way to the default",
  async ({ page, write, remove, sees, look, expectErrors }) => {
    write("renderers/words.ts", "export const word: string = 'Sibling';");
    write(
      "renderers/Slide.tsx",
      'import { useState } from "react"; import { word } from "./words"; export default ({ index }) => <p>{useState(word)[0]} {index}</p>;',
    );
    await sees("Sibling 3");
    expectErrors();
    write("renderers/Slide.tsx", 'export default () => { throw new Error("Out of ink"); };');
    await sees("The renderer Slide failed: Out of ink");
    await sees("The Moon pulls hardest");
    await look("app-fallback");
    write("renderers/Slide.tsx", "export default () => <p>;");
    await sees("The renderer Slide did not load");
    assert.equal(await page.locator(".notice").count(), 1);

    remove("renderers/Slide.tsx");
    await sees("There is no renderers/Slide.tsx. The default view is shown.");
    await sees("The Moon pulls hardest");
    await look("app-missing-renderer");
    expectErrors(/Out of ink/);
  },
);

flow("visitors use a public app within its limit, retry a failed picture, and see only their own results", async ({ llm, url, newTab }) => {
  const visitor = await newTab();
  await visitor.page.goto("/app/Recipe");
  llm.refusesPictures = true;
  llm.answer(soup);
  await ask(visitor, "Soup");
  await visitor.sees("Photo could not be made");
  await visitor.sees("<script>alert(1)</script>");
  await visitor.named("button", "Retry").waitFor();
  await visitor.look("app-failed");

  llm.refusesPictures = false;
  const asked = llm.requests.length;
  await visitor.press("Retry");
  await visitor.named("img", "Leeks in a pan").waitFor();
  await visitor.named("button", "Share").waitFor();
  assert.equal(llm.requests.length, asked);
  const address = visitor.page.url();
  await ask(visitor, "More salt");
  await visitor.sees("reached this app's limit");
  await visitor.sees("Leek soup");
  visitor.expectErrors(/status of 429/);

  const other = await newTab();
  await other.page.goto(address);
  await other.sees("There is no job with that id");
  await other.press("Past results");
  await other.sees("Nothing yet");
  assert.equal((await other.page.request.get("/api/content/Recipe")).status(), 401);
  assert.doesNotMatch(await (await fetch(`${url}/api/apps/Recipe`)).text(), /private recipe/);
  await other.page.goto("/app/Deck");
  await other.sees("Sign in to Quoin");
});

flow("a past result follows a rename in the schema", async ({ page, api, llm, write, sees }) => {
  llm.answer(soup);
  await api("POST", "/api/compose/Recipe", { prompt: "Soup" });
  const [{ id }] = (await api("GET", "/api/jobs")).items;
  write("src/recipe.flowform", recipe.replace("ingredients String[]", 'needs String[] @renamedFrom("ingredients")'));
  await page.goto("/studio/schema");
  await sees("Version 2");

  await page.goto(`/app/Recipe/${id}`);
  await sees("1 litre of stock");
  const { url } = await api("POST", `/api/jobs/${id}/share`);
  for (const path of [`/api/jobs/${id}`, `/api/shared/${url.split("/").pop()}`])
    assert.deepEqual((await api("GET", path)).value.needs, soup.ingredients);
});

flow("the API page imports the client from where a project without a .laizy file has it", async ({ page, run, sees }) => {
  assert.match(run(["generate"]), /^generated\/quoin\/index\.ts$/m);
  await page.goto("/studio/developer/api");
  await sees("./generated/quoin/index.js");
});
