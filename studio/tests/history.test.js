import assert from "node:assert/strict";
import { suite } from "./support/suite.js";

const path = "laizy/schema.laizy";
const flow = suite({ command: "serve", files: { [path]: "model Shop { name: String  openingHours: String  tags: String[] }" } });

flow("the history shows the values of removed fields, to be copied", async ({ page, api, press, sees, look }) => {
  // The table that signing in opens would ask for the fields that are about to go.
  await page.goto("about:blank");
  const openingHours = `Monday to Friday from 9 until "late", ${"and on some Sundays too, ".repeat(4)}\nbut never in August.`;
  const { id } = await api("POST", "/api/content/Shop", { name: "Chandlery", openingHours, tags: ["rope", "paint"] });
  await api("POST", "/api/schema/apply", { files: [{ path, text: "model Shop { name: String }" }], force: true });
  await api("PATCH", `/api/content/Shop/${id}`, { name: "The chandlery" });

  await page.goto(`/studio/content/Shop/entries/${id}`);
  await press("History");
  await sees("What revision 2 changed");
  assert.equal(await page.getByText("No longer in the schema").count(), 0);
  await press(/^1\. /);
  await sees('"paint"');
  await look("history-retired");
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await press("Copy Opening hours");
  await sees("Copied");
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), openingHours);
});
