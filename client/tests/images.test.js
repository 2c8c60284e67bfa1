import assert from "node:assert/strict";
import { test } from "node:test";
import { imageUrl, nextImageLoader, srcSet } from "./support.js";

const stem = `https://cms.example/base/assets/${"5d".repeat(20)}`;
const url = `${stem}.jpg`;
const signed = `/assets/private-${"5d".repeat(20)}.png?expires=17&signature=ab`;
const photo = { url, width: 2000, height: 1000, focus: { x: 0.3, y: 0.4 } };
const square = { width: 500, height: 500, fit: "cover" };

const addresses = [
  ["no options give the original", photo, {}, url],
  ["each option has its parameter", url, { quality: 60, format: "webp", height: 2, width: 1 }, `${url}?w=1&h=2&format=webp&q=60`],
  ["cover takes the asset's focus", photo, square, `${url}?w=500&h=500&fit=cover&focus=0.3,0.4`],
  ["contain needs no focus", photo, { width: 500 }, `${url}?w=500`],
  ["a given focus counts before the asset's", photo, { ...square, focus: { x: 0, y: 1 } }, `${url}?w=500&h=500&fit=cover&focus=0,1`],
  ["the middle is the server's default", photo, { ...square, focus: { x: 0.5, y: 0.5 } }, `${url}?w=500&h=500&fit=cover`],
  ["a signature stays in front", signed, { width: 500 }, `${signed}&w=500`],
  ["a private file of the library goes by its signed address", { url, signedUrl: signed }, { width: 500 }, `${signed}&w=500`],
  ["an address's own parameters stay unless they are given", `${url}?v=a=b&q=5&w=9#top`, { width: 500 }, `${url}?w=500&q=5&v=a=b#top`],
  ["sides are whole pixels", url, { width: 333.5, height: 0.2 }, `${url}?w=334&h=1`],
  ["a cut that is too large keeps its shape", url, { width: 8192, height: 2048, fit: "cover" }, `${url}?w=4096&h=1024&fit=cover`],
  ["a bound that is too large leaves the other alone", url, { width: 8192, height: 2048 }, `${url}?w=4096&h=2048`],
  ["a measured picture needs no extension", { ...photo, url: stem }, { width: 500 }, `${stem}?w=500`],
  ["no image has no address", null, square, undefined],
];

for (const [name, image, options, expected] of addresses) test(name, () => assert.equal(imageUrl(image, options), expected));

const untouched = [
  ["another site's picture", "https://other.example/assets/logo.png"],
  ["another site's picture that names one of ours", { url: `https://other.example/?from=${url}` }],
  ["a data: URL", `data:text/plain,${url}`],
  ["an SVG", `${stem}.svg`],
  ["a picture that cannot be decoded", { url, width: null, height: null }],
  ["an empty address", ""],
];

for (const [name, image] of untouched) {
  test(`${name} is left alone`, () => assert.deepEqual([imageUrl(image, square), srcSet(image, square)], [image.url ?? image, ""]));
}

const sets = [
  ["a set ends at the picture's own width", { ...photo, width: 700, height: 100 }, {}, ["w=320 320w", "w=640 640w", "w=700 700w"]],
  ["widths are sorted, and none is there twice", url, { widths: [9000, 100, 5000, 100] }, ["w=100 100w", "w=4096 4096w"]],
  ["a bound on the height would make the widths untrue", photo, { width: 9, height: 9, widths: [800] }, ["w=800 800w"]],
  [
    "a cut keeps its shape, and ends where the picture is too low for it",
    photo,
    { ...square, widths: [400, 1500] },
    ["w=400&h=400&fit=cover&focus=0.3,0.4 400w", "w=1000&h=1000&fit=cover&focus=0.3,0.4 1000w"],
  ],
  ["a tall cut ends at 4,096 down", url, { width: 1, height: 2, fit: "cover", widths: [3000] }, ["w=2048&h=4096&fit=cover 2048w"]],
  ["so does a tall picture", { url, width: 5000, height: 10_000 }, { widths: [3000] }, ["w=2048 2048w"]],
];

for (const [name, image, options, expected] of sets) {
  test(name, () => assert.equal(srcSet(image, options), expected.map((candidate) => `${url}?${candidate}`).join(", ")));
}

test("the loader for next/image keeps the shape, the focus and a chosen format", () => {
  const src = imageUrl(photo, { width: 1200, height: 600, fit: "cover", format: "png" });
  assert.equal(nextImageLoader({ src, width: 640 }), `${url}?w=640&h=320&fit=cover&focus=0.3,0.4&format=png`);
  assert.equal(nextImageLoader({ src: url, width: 640, quality: 75 }), `${url}?w=640&format=auto&q=75`);
  assert.equal(nextImageLoader({ src: "/logo.png", width: 640 }), "/logo.png");
});

test("a size that is not one throws, instead of fetching the original", () => {
  assert.throws(() => imageUrl(url, { width: NaN }), { code: "invalid_argument", message: "width must be above 0, and is NaN." });
  assert.throws(() => srcSet(url, { widths: [0] }), { code: "invalid_argument", message: "widths must be above 0, and is 0." });
});
