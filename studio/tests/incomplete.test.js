import assert from "node:assert/strict";
import { suite } from "./support/suite.js";

const schema =
  "model Post { title: String { minLength: 2 }  note: String  seo: Seo? }  model Seo @embedded { heading: String { required } }";
const flow = suite({ command: "serve", files: { "laizy/schema.laizy": schema } });

flow("an entry that was left incomplete opens as it was left, and can be finished", async ({ page, api, press }) => {
  const { id } = await api("POST", "/api/content/Post", { title: "Tides", _status: "published" });
  await api("PATCH", `/api/content/Post/${id}?incomplete=true`, { title: "W", note: "Half done", seo: {} });

  await page.goto(`/studio/content/Post/entries/${id}`);
  const box = (name) => page.getByRole("textbox", { name });
  assert.equal(await box("Note").inputValue(), "Half done");
  await box("Title").fill("Waves");
  await box("Heading").fill("On waves");
  await press("Publish");
  await page.locator(".toast", { hasText: "Published" }).waitFor();
  const { title, note, seo } = await api("GET", `/api/content/Post/${id}`);
  assert.deepEqual([title, note, seo.heading], ["Waves", "Half done", "On waves"]);
});
