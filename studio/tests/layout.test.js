import assert from "node:assert/strict";
import { suite } from "./support/suite.js";

const schema = `
  model Event @label("Live event") @icon("calendar-days") @title("name")
    @check(kind != "paid" || tickets != null, "A paid event needs a link")
    @check(seats != 13, "Not thirteen")
  {
    code: String { readOnly, default: "E-1", maxLength: 9 }
    name: String { required, label: "Headline", maxLength: 80 }
    slug: Slug { from: "name", unique, required, sidebar }
    day: Date { sidebar }
    kind: Kind
    contact: Email
    isLimited: Boolean
    seats: Int { showIf: isLimited }
    tickets: Url { group: "Sales", showIf: kind == "paid" }
    price: Float { group: "Sales" }
    blocks: Block[] { group: "Page" }
    talks: Talk[] { inverse: "event", orderBy: "title" }
  }
  model Talk { title: String  event: Event }
  model Settings @singleton @group("Site") @icon("no-such-icon") { siteName: String { maxLength: 40 } }
  model Quote @embedded @label("Pull quote") @icon("quote") { words: String }
  model Prose @embedded { text: String }
  union Block = Quote | Prose
  union Kind = "free" @label("Free entry") | "paid"`;
const flow = suite({ files: { "laizy/schema.laizy": schema } });

flow("a form is laid out as its schema says", async ({ page, api, press, follow, field, named, sees, look, expectErrors }) => {
  await page.goto("/studio/content/Event/new");
  await page.locator("nav [data-icon=calendar-days] path").first().waitFor({ state: "attached" });
  assert.equal(await field("Code").isDisabled(), true);
  assert.deepEqual(await page.locator(".aside label").allInnerTexts(), ["Slug", "Day"]);
  assert.deepEqual(await field("Kind").locator("option").allInnerTexts(), ["Not set", "Free entry", "paid"]);
  assert.deepEqual([await field("Tickets").count(), await field("Seats").count()], [0, 0]);

  await field("Headline").fill("Grüne Woche");
  await field("Kind").selectOption("paid");
  await press(/^Save/);
  await sees("A paid event needs a link");
  expectErrors(/422/);
  assert.equal(await named("tab", /^Sales/).getAttribute("aria-selected"), "true");
  await look("layout-refused");
  await field("Tickets").fill("/buy");

  await named("tab", "Sales").press("ArrowRight");
  await press("Add to Blocks");
  await press("Pull quote");
  await named("group", "Pull quote 1").waitFor();
  await press(/^Save/);
  await page.waitForURL(/\/entries\//);
  await named("heading", "Grüne Woche").waitFor();
  assert.equal(await field("Slug").inputValue(), "grune-woche");

  const [event] = (await api("GET", "/api/content/Event")).items;
  assert.deepEqual([event.code, event.tickets, event.blocks], ["E-1", "/buy", [{ $type: "Quote", words: "" }]]);
  await api("POST", "/api/content/Talk", { title: "Tides", event: event.id });
  await api("PATCH", `/api/content/Event/${event.id}`, { kind: "free" });
  await page.reload();
  await named("link", "Tides").waitFor();
  await look("layout");
  await follow("Live event");
  await named("cell", "Free entry").waitFor();
});

flow("a hidden field comes back when it is refused", async ({ page, press, field, sees, expectErrors }) => {
  await page.goto("/studio/content/Event/new");
  await field("Headline").fill("Unlucky");
  await field("Is limited").check();
  await field("Seats").fill("13");
  await field("Is limited").uncheck();
  await field("Seats").waitFor({ state: "detached" });
  await press(/^Save/);
  await sees("Not thirteen");
  expectErrors(/422/);
  await field("Seats").fill("12");
  await press(/^Save/);
  await page.waitForURL(/\/entries\//);
});

flow("a singleton opens as its form", async ({ page, api, press, follow, field, named }) => {
  await page.goto("/studio/content/Talk");
  await named("heading", "Site").waitFor();
  await follow("Settings");
  await field("Site name").fill("Harbour");
  await press("Publish");
  await page.waitForURL(/\/entries\//);
  await follow("Talk");
  await follow("Settings");
  await page.waitForURL(/Settings\/entries\//);
  assert.equal(await field("Site name").inputValue(), "Harbour");
  assert.equal((await api("GET", "/api/singletons/Settings")).siteName, "Harbour");
});
