import { join } from "node:path";
import { launch, openTab } from "../../studio/tests/support/browser.js";
import { startProject } from "../../studio/tests/support/project.js";
import { median, report, settle, sizes, withDatabases, work, writeRows } from "./tools.js";

const rows = sizes.at(-1);
const schema =
  "model Post { title: String { searchable }  content: String  slug: String { unique }  status: String { index }  views: Int }";

/** From a click or a keystroke in Chromium to the right answer on the page. */
async function timeTable({ page, press, field, named }) {
  const figures = {};
  async function step(name, act, selector, text) {
    const start = performance.now();
    await act();
    await page.waitForFunction(([place, pattern]) => pattern.test(globalThis.document.querySelector(place)?.textContent), [selector, text]);
    if (name) figures[name] = performance.now() - start;
  }
  const first = "[aria-busy=false] tbody th";
  const open = (query) => () => page.goto(`/studio/content/Post${query}`);
  const reopen = () => step("", open(""), ".heading", /1,000,000 entries/);

  await step("open", open(""), first, /^Post 9{4}\d\d$/);
  await step("count", open(""), ".heading", /1,000,000 entries/);
  await step("nextPage", () => press("Next"), "[aria-label=Pages] :nth-child(2):enabled", /Previous/);
  await step("openEntry", () => page.locator("tbody th a").first().click(), "textarea[aria-invalid]", /^Post \d+$/);
  await reopen();
  await step("filterStatus", () => named("combobox", "Status").selectOption("archived"), ".empty", /No entries match/);
  await reopen();
  await step("sortUnique", () => press("Slug"), first, /^Post 1$/);
  await step("sortUpdated", () => press("Updated"), "[aria-busy=false] [aria-sort]", /Updated/);
  await step("sortUnindexed", () => press("Views"), first, /^Post 1000$/);
  await reopen();
  await step("searchRare", () => field("Search").fill("765432"), first, /^Post 765432$/);
  await step("searchInEvery", () => field("Search").fill("post"), first, /^Post 1\d?\d?$/);
  await step("", () => undefined, ".heading", /1,000,000 entries/);
  return figures;
}

export function studio() {
  const file = join(work, "rows.jsonl");
  writeRows(file, rows);
  return withDatabases(1, async (engines) => {
    for (const [engine, [database]] of engines) {
      const options = { command: "serve", files: { "laizy/schema.laizy": schema }, env: { QUOIN_DATABASE: database } };
      const [project, browser] = await Promise.all([startProject(options), launch()]);
      try {
        project.run(["import", "Post", file, "--status", "published"]);
        settle();
        const tab = await openTab(browser, project);
        await tab.page.goto(project.link);
        const runs = [await timeTable(tab), await timeTable(tab), await timeTable(tab)];
        tab.expectErrors();
        const medians = Object.keys(runs[0]).map((name) => [name, median(runs.map((figures) => figures[name]))]);
        report(`The Studio on ${engine}, ${rows} entries, in ms`, Object.fromEntries(medians));
      } finally {
        await Promise.all([browser.close(), project.stop()]);
      }
    }
  });
}
