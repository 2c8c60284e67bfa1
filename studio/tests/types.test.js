import assert from "node:assert/strict";
import { suite } from "./support/suite.js";

const flow = suite({ files: { "laizy/schema.laizy": "model Event { title: String  day: Date  contact: Email  tickets: Url }" } });

flow("a day, an email address and a link are stored as typed, and titles sort naturally", async ({ page, api, press, field, sees }) => {
  await api("POST", "/api/content/Event", { title: "Fair 10" });
  await page.goto("/studio/content/Event/new");
  await field("Title").fill("fair 9");
  await field("Day").fill("2030-01-01");
  await field("Contact").fill(" ada@example.com ");
  await field("Tickets").fill("/tickets");
  await press(/^Save/);
  await page.waitForURL(/\/entries\//);

  const { day, contact, tickets } = (await api("GET", "/api/content/Event")).items[1];
  assert.deepEqual([day, contact, tickets], ["2030-01-01", "ada@example.com", "/tickets"]);
  await page.goto("/studio/content/Event");
  await sees("1 Jan 2030");
  await press("Title");
  await page.waitForSelector("[aria-busy=false] [aria-sort=ascending]");
  assert.deepEqual(await page.locator("tbody th").allInnerTexts(), ["fair 9", "Fair 10"]);
});
