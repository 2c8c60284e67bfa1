import assert from "node:assert/strict";
import { draw, loaded } from "./support/drawing.js";
import { exif, heif } from "./support/photos.js";
import { suite } from "./support/suite.js";

const schema = `model Post {
  title: String
  cover: Image { accept: "image/jpeg, image/webp", maxSize: 30000 }
  poster: Image
  papers: File[] { accept: "application/pdf, .docx" }
  body: Markdown
}`;
const flow = suite({ files: { "laizy/schema.laizy": schema } });

const choose = (group, name, mimeType, buffer) => group.locator("input[type=file]").setInputFiles({ name, mimeType, buffer });

flow("a file that a field does not take is refused before it is uploaded", async ({ page, api, named, press, sees, look }) => {
  await page.goto("/studio/content/Post/new");
  await press("Add to Papers");
  const [cover, poster, paper] = ["Cover", "Poster", "Papers 1"].map((name) => named("group", name));
  assert.equal(await paper.locator("input").getAttribute("accept"), "application/pdf, .docx");

  for (const [group, name, type, content, message] of [
    [cover, "a.jpg", "image/jpeg", await draw(page, { hue: 0, type: "image/png" }), "This field takes JPEG or WEBP files."],
    [cover, "b.jpg", "image/jpeg", await draw(page, { hue: 0, width: 4000, height: 3000 }), "This field takes up to 30 kB."],
    [poster, "c.txt", "text/plain", Buffer.from("Notes"), "c.txt is not a picture."],
    [poster, "d.tif", "image/tiff", exif("II", { isPicture: true }), "d.tif is a TIFF picture, which most browsers cannot show."],
    [poster, "e.jpg", "image/jpeg", heif("heic", 1), "e.jpg is a HEIC picture, which most browsers cannot show."],
    [paper, "f.txt", "text/plain", Buffer.from("Notes"), "This field takes PDF or DOCX files."],
  ]) {
    await choose(group, name, type, content);
    await group.getByText(message).waitFor();
  }
  await look("asset-fields-refused");
  assert.deepEqual((await api("GET", "/api/assets")).items, []);

  await choose(paper, "Prices 2026.docx", "application/octet-stream", Buffer.from("Prices"));
  await sees("Prices 2026.docx");
  assert.equal(await paper.getByRole("alert").count(), 0);
});

flow("the picker offers only what fits, and a private picture shows in the form and the table", async (tools) => {
  const { page, api, upload, named, field, press, follow, look } = tools;
  await upload("filename=large.jpg", await draw(page, { hue: 10, width: 4000, height: 3000 }));
  await upload("filename=drawing.png", await draw(page, { hue: 50, type: "image/png", width: 60, height: 40 }));
  await upload("filename=phone.heic", heif("heic", 1));
  const secret = await upload("filename=secret.jpg&private=true", await draw(page, { hue: 280 }));
  const offered = async (name) => {
    await named("group", name).getByRole("button", { name: "Library" }).click();
    await named("button", "secret.jpg").waitFor();
    return page.locator("dialog .filename").allTextContents();
  };

  await page.goto("/studio/content/Post/new");
  await field("Title").fill("Tides");
  assert.deepEqual(await offered("Poster"), ["secret.jpg", "drawing.png", "large.jpg"]);
  await look("asset-picker");
  await press("large.jpg");
  assert.deepEqual(await offered("Cover"), ["secret.jpg"]);
  await press("secret.jpg");
  for (const name of ["Cover", "Poster"]) assert.deepEqual((await loaded(named("img", name))).size, [400, 280]);
  await press("Save draft");
  await page.waitForURL(/entries/);
  await look("asset-fields");
  assert.equal((await api("GET", "/api/content/Post")).items[0].cover, secret.url);

  await choose(named("group", "Cover"), "successor.jpg", "image/jpeg", await draw(page, { hue: 290 }));
  await named("link", "successor.jpg").waitFor();
  assert.equal((await api("GET", "/api/assets")).items[0].private, true);
  await press("Save draft");
  await page.locator(".badge", { hasText: "Unsaved" }).waitFor({ state: "detached" });

  await follow("Post");
  for (const i of [0, 1]) assert.deepEqual((await loaded(page.locator("tbody img").nth(i))).size, [88, 60]);
  await look("asset-cells");
});

flow("several files at once fill a list in their order, and one that does not fit stops no other", async ({ page, named, press, sees }) => {
  await page.goto("/studio/content/Post/new");
  await press("Add to Papers");
  const files = ["one.pdf", "two.txt", "three.pdf"].map((name) => ({ name, mimeType: "", buffer: Buffer.from(name) }));

  await named("group", "Papers 1").locator("input[type=file]").setInputFiles(files);

  await named("group", "Papers 1").getByRole("link", { name: "one.pdf" }).waitFor();
  await named("group", "Papers 2").getByRole("link", { name: "three.pdf" }).waitFor();
  await sees(/two\.txt does not fit here/);
});

flow("what only the server refuses shows at its field", async ({ page, named, field, press, look, expectErrors }) => {
  await page.goto("/studio/content/Post/new");
  await field("Title").fill("Minutes");
  await press("Add to Papers");
  // The browser takes a file's word for its type, and the server goes by the extension.
  await choose(named("group", "Papers 1"), "minutes.odt", "application/pdf", Buffer.from("Minutes"));
  await named("link", "minutes.odt").waitFor();
  const answer = page.waitForResponse((response) => response.status() === 422);
  await press("Save draft");
  const [{ code, message }] = (await (await answer).json()).errors;
  assert.equal(code, "wrong_file_type");
  await named("group", "Papers 1").getByText(message).waitFor();
  expectErrors(/status of 422/);
  await look("asset-fields-error");
});

flow(
  "the Markdown preview shows the library's pictures, and marks links to entries",
  async ({ page, upload, named, field, press, look }) => {
    const open = await upload("filename=open.jpg", await draw(page, { hue: 150 }));
    const closed = await upload("filename=closed.jpg&private=true", await draw(page, { hue: 220 }));
    await page.goto("/studio/content/Post/new");
    await field("Body").fill(
      `See [the tides](entry:01J8ZK#spring). ![](entry:01J8ZK)\n\n![Whole](${open.url}) ![Small](${new URL(open.url, page.url())}?w=90) ![Closed](${closed.url}?w=120)`,
    );
    await press("Preview");
    const widths = [];
    for (const name of ["Whole", "Small", "Closed"]) widths.push((await loaded(named("img", name))).size[0]);
    assert.deepEqual(widths, [800, 90, 120]);
    assert.equal(await page.locator(".preview p").first().innerText(), "See the tides. Embedded entry");
    assert.equal(await page.locator(".preview a").count(), 0);
    await look("markdown-pictures");
  },
);
