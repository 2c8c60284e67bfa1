import assert from "node:assert/strict";
import { suite } from "./support/suite.js";

const flow = suite({
  files: { "src/note.flowform": "model Note @entry { text String }", "quoin.json": JSON.stringify({ app: { public: true } }) },
});

async function ask({ page, field, sees, named }, llm, prompt, text) {
  llm.answer({ text });
  await field("Prompt").fill(prompt);
  await page.keyboard.press("Enter");
  await sees(text);
  await named("button", "Share").waitFor();
}

flow(
  "an admin sees everyone's shared links, and withdraws one",
  async ({ page, api, llm, url, press, follow, named, sees, look, newTab }) => {
    await page.goto("/studio/developer");
    await follow("Shared links");
    await sees("No shared links");

    llm.answer({ text: "Closed on Monday" });
    await api("POST", "/api/compose/Note", { prompt: "A notice for the door" });
    const [{ id }] = (await api("GET", "/api/jobs")).items;
    const kept = await api("POST", `/api/jobs/${id}/share`);
    const visitor = await newTab();
    await visitor.page.goto("/app/Note");
    await ask(visitor, llm, "Something rude", "Go away");
    await visitor.press("Share");
    await visitor.press("Publish a link");
    const link = await visitor.field("Link").inputValue();

    await page.reload();
    assert.equal(url + (await named("link", "Something rude").getAttribute("href")), link);
    await look("shared-links");
    await page.getByRole("row", { name: "Something rude" }).getByRole("button").click();
    await press("Withdraw");
    await sees("Withdrawn");
    await named("link", "Something rude").waitFor({ state: "detached" });
    assert.equal(await named("link", "A notice for the door").getAttribute("href"), kept.url);
    await visitor.page.goto(link);
    await visitor.sees("no longer shared");
    visitor.expectErrors(/status of 404/);
  },
);

flow("a visitor goes on with a new entry once staff have written to their result", async ({ api, llm, newTab }) => {
  const idOf = async (text) => (await api("GET", `/api/content/Note?where=${JSON.stringify({ text })}`)).items[0].id;
  const visitor = await newTab();
  await visitor.page.goto("/app/Note");
  await ask(visitor, llm, "A greeting", "Good morning");
  const first = await idOf("Good morning");
  await api("PATCH", `/api/content/Note/${first}`, { text: "Edited by staff" });

  await ask(visitor, llm, "Later in the day", "Good evening");
  const second = await idOf("Good evening");
  assert.notEqual(second, first);
  await ask(visitor, llm, "Later still", "Good night");
  assert.equal(await idOf("Good night"), second);
  await visitor.page.reload();
  await visitor.sees("Good night");
  await ask(visitor, llm, "The next day", "Hello again");
  assert.equal(await idOf("Hello again"), second);
  assert.equal(await idOf("Edited by staff"), first);
});
