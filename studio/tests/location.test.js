import assert from "node:assert/strict";
import { test } from "node:test";
import { deflateSync } from "node:zlib";
import { buildSync } from "esbuild";
import ExifReader from "exifreader";
import * as photos from "./support/photos.js";

const { box, bytes, exif, heif, iptc, jpeg, png, pngChunk, rawProfile, segments, traces, webp, xmp } = photos;

const entryPoints = [`${import.meta.dirname}/../src/assets/location/withoutLocation.ts`];
const [bundle] = buildSync({ entryPoints, bundle: true, format: "esm", write: false }).outputFiles;
const { withoutLocation } = await import(`data:text/javascript,${encodeURIComponent(bundle.text)}`);

async function clean(file) {
  const cleaned = await withoutLocation(new Blob([file]));
  return cleaned && Buffer.from(await cleaned.arrayBuffer());
}

const tracesIn = (file) => traces.filter((trace) => file.includes(trace)).map(String);

/** What another library reads in a file: the tags that tell a place, and the others. */
async function read(file) {
  const groups = await ExifReader.load(file, { expanded: true, async: true });
  const tags = ["exif", "xmp", "iptc"].flatMap((group) =>
    Object.entries(groups[group] ?? {}).map(([name, tag]) => [name, tag.description]),
  );
  const said = tags.filter(([name, text]) => String(text ?? "").trim() && !["ApplicationNotes", "IPTC-NAA"].includes(name));
  const isPlace = ([name]) => /GPS|City|location/i.test(name);
  return { places: said.filter(isPlace), others: Object.fromEntries(said.filter((tag) => !isPlace(tag))) };
}

const cutInAName = xmp.indexOf("GPSLongitude") + 2;
const zipped = (keyword, text) => pngChunk("zTXt", `${keyword}\0\0`, deflateSync(text));
const xmpChunk = pngChunk("iTXt", "XML:com.adobe.xmp\0\0\0\0\0", xmp);
const fullJpeg = jpeg([segments.exif(exif("II")), segments.xmp(xmp), segments.colourProfile, segments.iptc(iptc)]);
const scan = photos.plainJpeg.subarray(2);

const cases = [
  ["a JPEG with Exif, XMP and IPTC", fullJpeg, [scan, segments.colourProfile]],
  ["a JPEG with big-endian Exif", jpeg(segments.exif(exif("MM"))), [scan]],
  ["a PNG with Exif after its pixels", png([], pngChunk("eXIf", exif("MM"))), [photos.pngPixels]],
  ["a PNG with XMP", png(xmpChunk), [photos.pngPixels]],
  ["a PNG with raw Exif", png(zipped("Raw profile type exif", rawProfile("exif", bytes("Exif\0\0", exif("II"))))), [photos.pngPixels]],
  ["a WebP", webp(exif("II")), [photos.pixels]],
  ["a WebP whose Exif has JPEG's heading", webp(bytes("Exif\0\0", exif("MM"))), [photos.pixels]],
  ["a HEIC", heif("heic", 1), [photos.pixels]],
  ["a HEIC with long item numbers", heif("heic", 2), [photos.pixels]],
  ["an AVIF", heif("avif", 0), [photos.pixels]],
  ["a TIFF", exif("II", { isPicture: true }), [photos.pixels]],
];

for (const [name, file, kept] of cases) {
  test(`${name} loses its location and nothing else`, async () => {
    const cleaned = await clean(file);
    const [before, after] = [await read(file), await read(cleaned)];
    assert.notDeepEqual(before.places, []);
    assert.deepEqual(after, { places: [], others: before.others });
    assert.deepEqual(tracesIn(cleaned), []);
    for (const part of kept) assert.ok(cleaned.includes(part));
    assert.deepEqual(await clean(cleaned), cleaned);
  });
}

test("extended XMP is read as one, though its pieces are out of order and cut in a name", async () => {
  const cleaned = await clean(jpeg([segments.extendedXmp(xmp, cutInAName), segments.extendedXmp(xmp, 0, cutInAName)]));
  assert.deepEqual(tracesIn(cleaned), []);
  assert.ok(cleaned.includes("Darkroom"));
});

test("pictures and clips that are appended to a JPEG lose their location and stay in their place", async () => {
  const clip = box("udta", box("\xa9xyz", 0, 18, 0x15, 0xc7, "+50.5935-004.8320/"));
  const cleaned = await clean(bytes(fullJpeg, fullJpeg, clip));
  const single = await clean(fullJpeg);
  assert.equal(single.length, fullJpeg.length);
  assert.deepEqual(cleaned, bytes(single, single, box("udta", box("free", Buffer.alloc(22)))));
});

test("a PNG's texts are cleaned however they are packed, with right checksums", async () => {
  const cleanXmp = (await clean(jpeg(segments.xmp(xmp)))).subarray(35, 35 + xmp.length);
  const blankIptc = bytes(iptc.toString("latin1").replace(/Portwenn|Hidden Cove/g, (place) => " ".repeat(place.length)));
  const title = pngChunk("tEXt", "Title\0Low water");
  const file = png([
    pngChunk("iTXt", "XML:com.adobe.xmp\0\x01\0en\0\0", deflateSync(xmp)),
    zipped("Raw profile type xmp", rawProfile("xmp", xmp)),
    pngChunk("tEXt", "Raw profile type iptc\0", rawProfile("iptc", iptc)),
    pngChunk("tEXt", "exif:GPSLatitude\0", "50,35.61N"),
    title,
  ]);
  const expected = png([
    pngChunk("iTXt", "XML:com.adobe.xmp\0\0\0\0\0", cleanXmp),
    pngChunk("tEXt", "Raw profile type xmp\0", rawProfile("xmp", cleanXmp)),
    pngChunk("tEXt", "Raw profile type iptc\0", rawProfile("iptc", blankIptc)),
    title,
  ]);
  assert.deepEqual(await clean(file), expected);
});

test("a file without a location, or that is no picture, stays as it is", async () => {
  for (const file of [photos.plainJpeg, png([]), bytes("Notes on ", xmp), bytes()]) assert.deepEqual(await clean(file), file);
});

test("of damaged Exif only the orientation stays", async () => {
  for (const gpsAt of [60_000, 3]) {
    const cleaned = await clean(jpeg(segments.exif(exif("II", { gpsAt }))));
    assert.deepEqual(await read(cleaned), { places: [], others: { Orientation: "right-top" } });
    assert.deepEqual(tracesIn(cleaned), []);
    assert.ok(cleaned.includes(scan));
  }
});

test("other blocks that cannot be read are emptied", async () => {
  const unreadable = [
    segments.xmp(xmp.subarray(0, xmp.indexOf("</e:GPSLongitude"))),
    segments.xmp(Buffer.from(xmp.toString(), "utf16le")),
    segments.extendedXmp(xmp, cutInAName),
    segments.iptc(bytes(1, iptc)),
  ];
  for (const segment of unreadable) {
    const cleaned = await clean(jpeg(segment));
    assert.doesNotMatch(cleaned.toString("latin1").replaceAll("\0", ""), /49\.92|Portwenn/);
    assert.ok(cleaned.includes(scan));
  }
  const texts = [pngChunk("zTXt", "Raw profile type exif\0\0not compressed"), zipped("XML:com.adobe.xmp", Buffer.alloc(20e6, "<"))];
  assert.deepEqual(await clean(png(texts)), png([]));
});

test("a file in which a location could be out of reach is not passed on", async () => {
  const withShortSegment = Buffer.from(fullJpeg);
  withShortSegment.writeUInt16BE(20, 4);
  const files = [
    withShortSegment,
    png(xmpChunk).subarray(0, 500),
    webp(exif("II")).subarray(0, -20),
    heif("heic", 1).subarray(0, -20),
    exif("MM", { isPicture: true, gpsAt: 60_000 }),
  ];
  assert.deepEqual(
    await Promise.all(files.map(clean)),
    files.map(() => undefined),
  );
});

test("wherever a file is cut, no location gets through", async () => {
  for (const [name, file] of cases) {
    for (let length = 0; length < file.length; length += 3) {
      const cleaned = await clean(file.subarray(0, length));
      assert.deepEqual(cleaned ? tracesIn(cleaned) : [], [], `${name}, cut at ${length}`);
    }
  }
});

test("no damaged byte makes the cleaning fail", async () => {
  for (const [name, file] of cases) {
    for (let at = 0; at < file.length; at++) {
      const damaged = Buffer.from(file).fill(at % 2 ? 0xff : 0, at, at + 1);
      await assert.doesNotReject(clean(damaged), `${name}, damaged at ${at}`);
    }
  }
});
