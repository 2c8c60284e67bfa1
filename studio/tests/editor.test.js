import assert from "node:assert/strict";
import { gate, png } from "./support/llm.js";
import { suite } from "./support/suite.js";

const schema = `
  union Tone = "calm" | "loud"
  union Block = Paragraph | Quote
  model Page {
    title: String { required, maxLength: 60, description: "Shown in the browser's tab" }
    body: Markdown  cover: Image  author: Author  startsAt: DateTime?  seats: Int? { min: 1 }  featured: Boolean
    tone: Tone  tags: String[]  seo: Seo  blocks: Block[]  extra: Json  price: Float
  }
  model Author { name: String { required }  bio: String }
  model Seo @embedded { summary: String }
  model Paragraph @embedded { text: String { required } }
  model Quote @embedded { words: String  source: String }`;
const flow = suite({ files: { "laizy/schema.laizy": schema } });
const markup = '<img src=x onerror="alert(1)">';

async function openAuthor({ api, page }, values) {
  const { id } = await api("POST", "/api/content/Author", values);
  await page.goto(`/studio/content/Author/entries/${id}`);
  return `/api/content/Author/${id}`;
}

flow(
  "every kind of field is edited with its own control, and errors show at their fields",
  async ({ page, api, press, field, named, sees, look, expectErrors }) => {
    await api("POST", "/api/content/Author", { name: "The night desk" });
    const author = await api("POST", "/api/content/Author", { name: "The morning desk" });
    await page.goto("/studio/content/Page/new");
    await sees("Shown in the browser's tab");
    await look("editor-empty");

    await field("Body").fill(`**Bold** ${markup} [link](javascript:alert(1)) ![far](https://example.com/a.png)`);
    await press("Preview");
    await page.locator(".preview strong").waitFor();
    assert.equal(await page.locator(".preview :is(img, a[href^=javascript])").count(), 0);
    const dataTransfer = await page.evaluateHandle(
      (bytes) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(bytes)], "dot.png", { type: "image/png" }));
        return transfer;
      },
      [...png],
    );
    await page.locator(".drop-zone").dispatchEvent("drop", { dataTransfer });
    await named("img", "Cover").waitFor();
    await field("Author").fill("MORN");
    await page.locator("[role=listbox]:not(:has-text('night'))").waitFor();
    await page.keyboard.press("Enter");
    await field("Starts at").fill("2026-07-01T20:30");
    await field("Seats").fill("0");
    await field("Featured").check();
    await field("Tone").selectOption("loud");
    await press("Add to Tags");
    await named("textbox", "Tags 1").fill("tides");
    await press("Add seo");
    await field("Summary").fill("In short");
    for (const kind of ["Quote", "Quote", "Paragraph"]) {
      await press("Add to Blocks");
      await press(kind);
    }
    await field("Words").last().fill("Kept");
    await press("Remove Quote 1");
    await page.locator(".block .grip").last().dragTo(page.locator(".block").first());
    await press("Move Paragraph 1 down");
    await press("Move Paragraph 2 up");
    await field("Extra").fill('{"a": [1]}');

    await press("Save draft");
    await page.getByRole("alert").waitFor();
    expectErrors(/status of 422/);
    for (const name of ["Title", "Seats", "Text"]) assert.equal(await field(name).getAttribute("aria-invalid"), "true");
    await look("editor-errors");
    await field("Title").fill(markup);
    await field("Seats").fill("12");
    await field("Text").fill("First");
    assert.equal(await page.locator("[aria-invalid=true]").count(), 0);
    await look("editor-blocks");
    await press("Publish");
    await page.waitForURL(/entries/);
    await named("heading", markup).waitFor();

    const [saved] = (await api("GET", "/api/content/Page")).items;
    assert.match(saved.cover, /^\/assets\/\w+\.png$/);
    assert.deepEqual(saved, {
      ...saved,
      ...{
        title: markup,
        author: author.id,
        startsAt: "2026-07-01T18:30:00.000Z",
        seats: 12,
        featured: true,
        tone: "loud",
        tags: ["tides"],
      },
      ...{ seo: { $type: "Seo", summary: "In short" }, extra: { a: [1] }, _status: "published" },
      blocks: [
        { $type: "Paragraph", text: "First" },
        { $type: "Quote", words: "Kept", source: "" },
      ],
    });
    assert.equal(await field("Starts at").inputValue(), "2026-07-01T20:30");
    await page.goto("/studio/assets");
    await sees("dot.png");
    await look("assets");
  },
);

flow("changes to a published entry wait for Publish, and history restores an earlier one", async (tools) => {
  const { page, api, press, field, sees, look } = tools;
  const entry = await openAuthor(tools, { name: "The weekend desk", _status: "published" });
  await field("Name").fill("The Sunday desk");
  await page.keyboard.press("Control+s");
  await page.locator(".badge", { hasText: "Unpublished changes" }).waitFor();
  assert.equal((await api("GET", entry)).name, "The weekend desk");
  await press("Publish");
  await page.locator(".toast", { hasText: "Published" }).waitFor();
  assert.equal((await api("GET", entry)).name, "The Sunday desk");

  await press("History");
  await press(/^2\. /);
  assert.deepEqual(await page.locator("dialog :is(del, ins)").allTextContents(), ["weekend", "Sunday"]);
  await look("history");
  await press(/^1\. /);
  await press("Restore this revision");
  await sees("Restored");
  assert.equal(await field("Name").inputValue(), "The weekend desk");
  assert.equal((await api("GET", entry)).name, "The Sunday desk");
});

flow("unsaved work is guarded, and a write by someone else brings a choice", async (tools) => {
  const { api, press, follow, field, sees, look, expectErrors } = tools;
  const entry = await openAuthor(tools, { name: "Old" });
  await field("Name").fill("Mine");
  await follow("Assets");
  await press("Stay");

  await api("PATCH", entry, { name: "Theirs", bio: "Their bio" });
  await press("Save draft");
  await sees("Saving yours replaces their Name");
  await look("conflict");
  await press("Save mine");
  await tools.page.locator(".toast", { hasText: "Saved" }).waitFor();
  const { name, bio } = await api("GET", entry);
  assert.deepEqual([name, bio], ["Mine", "Their bio"]);
  expectErrors(/status of 412/);
});

flow(
  "the LLM fills a new form as it writes, revises one field, and stores nothing by itself",
  async ({ page, api, llm, press, field, sees, look }) => {
    const before = await api("GET", "/api/content/Author/count");
    const halfway = gate();
    llm.answer({ name: "The tide desk", bio: "Writes about the sea, twice a day, whatever the weather is." }, halfway);
    await page.goto("/studio/content/Author/new");
    await field("Prompt").fill("A desk for tides");
    await page.keyboard.press("Enter");
    await page.getByRole("heading", { name: "Write with AI" }).waitFor();
    await page.locator("textarea", { hasText: "The tide desk" }).waitFor();
    assert.doesNotMatch(await field("Bio").inputValue(), /weather/);
    halfway.open();
    await press("Accept");

    for (const [bio, choice] of [
      ["Unwanted.", "Discard"],
      ["Writes about the sea, twice a day.", "Accept"],
    ]) {
      llm.answer({ bio });
      await field("Name").hover();
      await press("Revise Bio with AI");
      await field("Prompt").fill("Shorter");
      await press("Revise");
      await page.locator(".diff del").first().waitFor();
      if (choice === "Accept") await look("assistant");
      await press(choice);
    }
    assert.match(llm.requests.at(-1), /whatever the weather/);
    assert.deepEqual(
      [await field("Name").inputValue(), await field("Bio").inputValue()],
      ["The tide desk", "Writes about the sea, twice a day."],
    );
    assert.deepEqual(await api("GET", "/api/content/Author/count"), before);

    await field("Prompt").fill("Again");
    await press("Revise");
    await sees("The model is unwell");
  },
);

flow("Enter in a picker waits for the matches of what was typed", async ({ page, api, field }) => {
  for (const name of ["Desk 7", "Desk 77", "The newest desk"]) await api("POST", "/api/content/Author", { name });
  await page.goto("/studio/content/Page/new");
  await field("Author").click();
  await page.getByRole("option", { name: "The newest desk" }).waitFor();
  await page.keyboard.type("desk 7\n");
  await page.getByRole("link", { name: "Open Author" }).waitFor();
  await page.locator("[role=combobox][value='Desk 7']").waitFor();
});

flow("what is typed is stored as it was meant, or is refused with its reason", async ({ page, api, press, follow, field, sees }) => {
  await page.goto("/studio/content/Page/new");
  await field("Extra").fill('{"long": "work",');
  await follow("Assets");
  await press("Stay");
  await field("Extra").fill("12345678901234567890");
  await sees("cannot keep every digit");
  await field("Extra").fill("");
  await field("Price").fill("1,250");
  await sees("thousands or decimals");
  await field("Price").fill("12,50");
  await field("Title").pressSequentially("Gala\n");
  await press("Add to Tags");
  await page.keyboard.type("one\ntwo\n");
  await press("Add to Blocks");
  for (const key of ["ArrowUp", "Enter"]) await page.keyboard.press(key);
  await page.keyboard.type("Folded away");
  await press("Fold Quote 1");
  await page.locator(".gist", { hasText: "Folded away" }).waitFor();
  assert.equal(await field("Words").isVisible(), false);

  const uploaded = gate();
  await page.route("**/api/assets?*", (route) => uploaded.then(() => route.continue()), { times: 1 });
  await page.locator("input[type=file]").setInputFiles({ name: "late.png", mimeType: "image/png", buffer: png });
  await page.getByRole("button", { name: "Publish", disabled: true }).waitFor();
  uploaded.open();
  await press("Publish");
  await page.waitForURL(/entries/);
  await press("More actions");
  await follow("Duplicate");
  await page.waitForURL(/new/);
  await press("Save draft");
  await page.waitForURL(/entries/);

  const { items } = await api("GET", '/api/content/Page?where={"title":"Gala"}');
  const meant = [12.5, ["one", "two"], "Folded away", true];
  assert.deepEqual(
    items.map(({ price, tags, blocks, cover }) => [price, tags, blocks[0].words, cover.endsWith(".png")]),
    [meant, meant],
  );
});

flow("an entry that is in use is named by its title in filters, diffs and refusals", async (tools) => {
  const { page, api, press, follow, field, sees, look, expectErrors } = tools;
  const { id } = await api("POST", "/api/content/Author", { name: "The busy desk" });
  await api("POST", "/api/content/Page", { title: "Spring tides", author: id, startsAt: "2026-07-01T18:30:00Z" });
  await page.goto(`/studio/content/Page?filter=${JSON.stringify(["author", "eq", id])}`);
  await sees("Author is The busy desk");

  await page.goto("/studio/content/Author");
  await field("Select The busy desk").check();
  await press("Delete");
  await page.locator("dialog").getByRole("button", { name: "Delete" }).click();
  await sees("Spring tides");
  await look("in-use");
  await follow("Spring tides");
  await press("History");
  for (const text of ["The busy desk", "1 Jul 2026, 20:30"]) await page.locator(".diff ins", { hasText: text }).waitFor();
  expectErrors(/status of 409/);
});

flow("an open entry and its edits follow renames at any depth, and a removal is announced", async (tools) => {
  const { page, api, write, press, field, sees } = tools;
  const { id } = await api("POST", "/api/content/Page", { title: "Stored", blocks: [{ $type: "Quote", words: "Old", source: "Kept" }] });
  await page.goto(`/studio/content/Page/entries/${id}`);
  for (const name of ["Body", "Words"]) await field(name).fill(`Typed ${name}`);
  await field("Price").fill("3");
  const text = schema
    .replace("title: String { required,", 'heading: String { required, renamedFrom: "title",')
    .replace("body: Markdown", 'story: Markdown { renamedFrom: "body" }')
    .replace("price: Float", "")
    .replace("Paragraph | Quote", "Paragraph | Saying")
    .replace(
      "model Quote @embedded { words: String",
      'model Saying @embedded @renamedFrom("Quote") { said: String { renamedFrom: "words" }',
    );
  write("laizy/schema.laizy", text);
  await api("POST", "/api/schema/apply", { files: [{ path: "laizy/schema.laizy", text }], force: true });
  await sees("no longer has Price");
  await press("Save draft");
  await page.locator(".toast", { hasText: "Saved" }).waitFor();

  const { heading, story, blocks } = await api("GET", `/api/content/Page/${id}`);
  assert.deepEqual([heading, story, blocks], ["Stored", "Typed Body", [{ $type: "Saying", said: "Typed Words", source: "Kept" }]]);
});
