import assert from "node:assert/strict";
import ExifReader from "exifreader";
import { draw, loaded } from "./support/drawing.js";
import { exif, heif, jpeg, segments, traces, xmp } from "./support/photos.js";
import { suite } from "./support/suite.js";

const flow = suite({
  files: {
    "laizy/schema.laizy": 'model Post { title: String  cover: Image { accept: "image/jpeg" }  body: Markdown  words: Int? { min: 1 } }',
  },
});

const choose = (page, name, buffer) =>
  page.locator("input[type=file]").last().setInputFiles({ name, mimeType: "application/octet-stream", buffer });
const found = async (api, search) => (await api("GET", `/api/assets?search=${search}`)).items;
const download = async (url) => Buffer.from(await (await fetch(url)).arrayBuffer());

flow("a photo is stored without its location, and otherwise as it was", async ({ page, api, url, sees, look }) => {
  await page.goto("/studio/assets");
  await sees("No assets yet");
  await look("library-empty");
  const picture = await draw(page, { hue: 200 });
  await choose(page, "harbour", jpeg([segments.exif(exif("II")), segments.xmp(xmp)], picture));
  await sees("Uploaded 1 file");

  const [asset] = await found(api, "harbour");
  assert.deepEqual([asset.width, asset.height, asset.problem], [800, 1200, null]);
  const stored = await download(url + asset.url);
  const tags = ExifReader.load(stored, { expanded: true });
  assert.deepEqual([tags.gps, tags.exif.Orientation.value, tags.exif.Make.description], [undefined, 6, "Pinhole"]);
  assert.ok(!traces.some((trace) => stored.includes(trace)));
  assert.ok(stored.includes(picture.subarray(2)));
});

flow("a photo whose location is out of reach is uploaded only if the editor says so", async ({ page, api, url, press, sees, look }) => {
  const cut = heif("heic", 1).subarray(0, -20);
  await page.goto("/studio/assets");
  await choose(page, "cut.heic", cut);
  await sees("the place where it was taken may still be in it");
  await look("library-refused");
  assert.deepEqual(await found(api, "cut.heic"), []);
  await press("Upload anyway");
  await sees("Uploaded 1 file");
  assert.deepEqual(await download(url + (await found(api, "cut.heic"))[0].url), cut);
});

flow("the library shows variants, private ones too, and is searched", async (tools) => {
  const { page, api, upload, field, named, follow, sees, look } = tools;
  await upload("filename=prices.pdf", "%PDF-1.4");
  await upload(
    `filename=${encodeURIComponent(`<b>A very long name ${"that goes on ".repeat(6)}.png`)}`,
    await draw(page, { hue: 20, type: "image/png" }),
  );
  const broken = await upload("filename=broken.jpg", (await draw(page, { hue: 90 })).subarray(0, 900));
  await page.goto("/studio/assets");
  await field("Upload as private").check();
  await choose(page, "contract.jpg", await draw(page, { hue: 300 }));
  const { size, parameters } = await loaded(named("link", "contract.jpg").locator("img"));
  assert.deepEqual([size, "signature" in parameters], [[400, 280], true]);
  assert.equal((await found(api, "contract"))[0].private, true);
  for (const picture of await page.locator(".assets img").all()) assert.deepEqual((await loaded(picture)).size, [400, 280]);
  await look("library");

  await field("Search").fill("nothing like it");
  await sees("No matching assets");
  await field("Search").fill("BROK");
  await follow("broken.jpg");
  await sees(broken.problem.message);
  await look("asset-problem");
  await page.goBack();
  assert.equal(await field("Search").inputValue(), "BROK");
});

flow("an asset's details are edited, and its focus is set by mouse and by keyboard", async (tools) => {
  const { page, api, upload, field, named, press, follow, sees, look } = tools;
  const asset = await upload("filename=IMG_1.jpg", await draw(page, { hue: 170 }));
  await api("POST", "/api/content/Post", { title: "Spring tides", cover: asset.url, body: `![](${asset.url})` });
  const { id } = await api("POST", "/api/content/Post", { title: "Live", _status: "published" });
  await api("PATCH", `/api/content/Post/${id}?draft=true`, { title: "Being rewritten", cover: asset.url });
  await api("POST", "/api/content/Post?incomplete=true", { title: "Half done", cover: asset.url, words: 0 });
  await page.goto(`/studio/assets/${asset.name}`);
  await page.locator(".uses li", { hasText: "Being rewritten" }).getByText("Unpublished").waitFor();
  await sees("Half done");
  await sees("1200 × 800 pixels");
  await field("File name").fill("sunrise.jpg");
  await field("Alt text").fill("The sun over a green sea");
  await field("Tags").fill("sea, sun & sky,, sea");
  const area = page.locator(".focus-area");
  const { width, height } = await area.boundingBox();
  await area.click({ position: { x: width * 0.7, y: height * 0.26 } });
  for (const key of ["Shift+ArrowRight", "ArrowUp"]) await page.keyboard.press(key);
  await sees("80% across and 25% down");
  assert.equal(await page.locator("figure:has-text('Banner') img").evaluate((image) => image.style.objectPosition), "50% 0%");

  await follow("Assets");
  await press("Stay");
  await page.keyboard.press("Control+s");
  await page.locator(".toast", { hasText: "Saved" }).waitFor();
  const { filename, alt, tags, focus } = await api("GET", `/api/assets/${asset.name}`);
  assert.deepEqual([filename, alt, tags, focus], ["sunrise.jpg", "The sun over a green sea", ["sea", "sun & sky"], { x: 0.8, y: 0.25 }]);
  await sees("Post › Cover");
  await sees("Post › Body");
  await look("asset");

  await follow("sun & sky");
  await named("button", "Tag: sun & sky").waitFor();
  assert.equal((await loaded(page.locator(".assets[aria-busy=false] img"))).parameters.focus, "0.8,0.25");
  await follow("sunrise.jpg");
  await follow("Spring tides");
  await named("heading", "Spring tides").waitFor();
});

flow("an asset is replaced everywhere, from the library or by an upload", async (tools) => {
  const { page, api, upload, named, press, sees, look, expectErrors } = tools;
  const old = await upload("filename=old.jpg", await draw(page, { hue: 0 }));
  const spare = await upload("filename=spare.jpg", await draw(page, { hue: 40 }));
  const { id } = await api("POST", "/api/content/Post", { title: "Neap tides", cover: old.url });
  const cover = async () => (await api("GET", `/api/content/Post/${id}`)).cover;
  await page.goto(`/studio/assets/${old.name}`);
  await press("Replace everywhere");
  await look("asset-replace");

  await choose(page, "drawing.png", await draw(page, { hue: 60, type: "image/png" }));
  await press("Replace");
  await page.getByRole("alert").getByRole("link").waitFor();
  expectErrors(/status of 422/);
  await look("asset-replace-refused");
  assert.equal(await cover(), old.url);

  await press("Choose another");
  await press("spare.jpg");
  await press("Replace");
  await sees("Replaced in 1 entry");
  await named("heading", "spare.jpg").waitFor();
  assert.equal(await cover(), spare.url);

  await press("Replace everywhere");
  await choose(page, "new.jpg", await draw(page, { hue: 80 }));
  await press("Replace");
  await named("heading", "new.jpg").waitFor();
  assert.equal(await cover(), (await found(api, "new.jpg"))[0].url);
});

flow("deleting names the entries that use an asset, even one that has only just begun to", async (tools) => {
  const { page, api, upload, named, press, sees, look, expectErrors } = tools;
  const asset = await upload("filename=doomed.jpg", await draw(page, { hue: 120 }));
  await page.goto(`/studio/assets/${asset.name}`);
  await sees("No entry uses it");
  await press("Delete");
  const { id } = await api("POST", "/api/content/Post", { title: "Slack water", cover: asset.url });
  await press("Delete");
  await page.locator("dialog").getByRole("link", { name: "Slack water" }).waitFor();
  expectErrors(/status of 409/);
  await look("asset-delete");

  await press("Delete anyway");
  await named("heading", "Assets").waitFor();
  assert.deepEqual(await found(api, "doomed"), []);
  expectErrors();
  await page.goto(`/studio/content/Post/entries/${id}`);
  await sees("This file is no longer in the library");
  expectErrors(/status of 404/);
});
