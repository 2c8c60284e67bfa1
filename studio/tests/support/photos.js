import { crc32, deflateSync } from "node:zlib";

/** Strings are taken byte for byte. */
export const bytes = (...parts) =>
  Buffer.concat(parts.flat(Infinity).map((part) => (typeof part === "number" ? Buffer.of(part) : Buffer.from(part, "latin1"))));

function number(value, length, order = "MM") {
  const digits = Buffer.alloc(length);
  digits[order === "MM" ? "writeUIntBE" : "writeUIntLE"](value, 0, length);
  return digits;
}

const seconds = 0x12345678;

/** Every value of the test photos that tells where they were taken, as it stands in a file. */
export const traces = ["Hidden Cove", "Portwenn", "50,35.61N", "4,49.92W", "+50.5935", number(seconds, 4), number(seconds, 4, "II")].map(
  (trace) => bytes(trace),
);

/** Exif with a camera, a date, a turn by 90 degrees and a location. With `isPicture` it is a whole TIFF file of one pixel. */
export function exif(order, { isPicture = false, gpsAt } = {}) {
  const [short, long] = [2, 4].map((length) => (value) => number(value, length, order));
  let heap = bytes(order, short(42), long(0));
  const store = (value) => {
    const at = heap.length;
    heap = bytes(heap, value, value.length % 2 ? [0] : []);
    return at;
  };
  const entry = (tag, type, count, value) =>
    bytes(short(tag), short(type), long(count), value.length > 4 ? long(store(value)) : Buffer.concat([value], 4));
  const text = (tag, value) => entry(tag, 2, value.length + 1, bytes(value, 0));
  const degrees = (tag, whole) => entry(tag, 5, 3, bytes([whole, 1, 35, 1, seconds, 1e7].map(long)));
  const directory = (...entries) => store(bytes(short(entries.flat().length), entries, long(0)));

  const gps = directory(text(1, "N"), degrees(2, 50), text(3, "W"), degrees(4, 4), entry(0x1c, 7, 19, bytes("ASCII\0\0\0Hidden Cove")));
  const details = directory(text(0x9003, "2026:03:01 09:30:00"));
  const first = directory(
    isPicture
      ? [
          [0x100, 1],
          [0x101, 1],
          [0x102, 8],
          [0x106, 1],
        ].map(([tag, value]) => entry(tag, 3, 1, short(value)))
      : [],
    text(0x10f, "Pinhole"),
    isPicture ? entry(0x111, 4, 1, long(store(bytes(pixels)))) : [],
    entry(0x112, 3, 1, short(6)),
    isPicture ? [entry(0x117, 4, 1, long(1)), entry(0x2bc, 1, xmp.length, bytes(xmp)), entry(0x83bb, 7, iptc.length, iptc)] : [],
    entry(0x8769, 4, 1, long(details)),
    entry(0x8825, 4, 1, long(gpsAt ?? gps)),
    text(0xc62f, "No. 7"),
  );
  long(first).copy(heap, 4);
  return heap;
}

/** Stands for the picture in the formats that the tests cannot encode. */
export const pixels = "the picture's own bytes";

export const xmp = bytes(
  Buffer.from(`<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:e="http://ns.adobe.com/exif/1.0/" xmlns:xmp="http://ns.adobe.com/xap/1.0/"
  xmlns:ext="http://iptc.org/std/Iptc4xmpExt/2008-02-29/" xmp:Label="Grüße" e:GPSLatitude='50,35.61N' xmp:Rating="4">
  <e:GPSAltitude/><xmp:CreatorTool>Darkroom</xmp:CreatorTool><e:GPSLongitude>4,49.92W</e:GPSLongitude>
  <ext:LocationCreated><rdf:Bag><rdf:li rdf:parseType="Resource"><ext:City>Portwenn</ext:City></rdf:li></rdf:Bag></ext:LocationCreated>
</rdf:Description></rdf:RDF></x:xmpmeta>`),
);

const dataset = (id, value) => bytes(0x1c, 2, id, number(value.length, 2), value);
export const iptc = bytes(dataset(80, "Ada"), dataset(90, "Portwenn"), dataset(92, "Hidden Cove"));

export const colourProfile = bytes("a colour profile, which must not change");

const segment = (marker, ...content) => bytes(0xff, marker, number(bytes(content).length + 2, 2), content);

export const segments = {
  exif: (content) => segment(0xe1, "Exif\0\0", content),
  xmp: (packet) => segment(0xe1, "http://ns.adobe.com/xap/1.0/\0", packet),
  extendedXmp: (packet, start, end) =>
    segment(
      0xe1,
      "http://ns.adobe.com/xmp/extension/\0",
      "A".repeat(32),
      number(packet.length, 4),
      number(start, 4),
      packet.subarray(start, end),
    ),
  iptc: (content) =>
    segment(0xed, "Photoshop 3.0\0", "8BIM", 4, 4, 0, 0, number(content.length, 4), content, content.length % 2 ? [0] : []),
  colourProfile: segment(0xe2, "ICC_PROFILE\0", 1, 1, colourProfile),
};

const oneCodeTable = (kind) => segment(0xc4, kind, 1, Buffer.alloc(15), 0);

/** Eight grey pixels a side. */
export const plainJpeg = bytes(
  "\xff\xd8",
  segment(0xdb, 0, Buffer.alloc(64, 1)),
  segment(0xc0, 8, 0, 8, 0, 8, 1, 1, 0x11, 0),
  oneCodeTable(0),
  oneCodeTable(0x10),
  segment(0xda, 1, 1, 0, 0, 63, 0),
  "\x3f\xff\xd9",
);

export const jpeg = (metadata, picture = plainJpeg) => bytes("\xff\xd8", metadata, picture.subarray(2));

export const pngChunk = (type, ...content) =>
  bytes(number(bytes(content).length, 4), type, content, number(crc32(bytes(type, content)), 4));

export const pngPixels = pngChunk("IDAT", deflateSync(bytes(0, 128)));

export const png = (before, after = []) =>
  bytes("\x89PNG\r\n\x1a\n", pngChunk("IHDR", number(1, 4), number(1, 4), 8, 0, 0, 0, 0), before, pngPixels, after, pngChunk("IEND"));

export const rawProfile = (name, content) =>
  bytes(`\n${name}\n${String(content.length).padStart(8)}\n${content.toString("hex").replace(/.{72}/g, "$&\n")}\n`);

const riffChunk = (type, ...content) => bytes(type, number(bytes(content).length, 4, "II"), content, bytes(content).length % 2 ? [0] : []);

export const webp = (exifContent) =>
  riffChunk(
    "RIFF",
    "WEBP",
    riffChunk("VP8X", 0x0c, Buffer.alloc(9)),
    riffChunk("VP8L", pixels),
    riffChunk("EXIF", exifContent),
    riffChunk("XMP ", xmp),
  );

export const box = (type, ...content) => bytes(number(bytes(content).length + 8, 4), type, content);

/** A HEIC or an AVIF with a picture, Exif and XMP. `version` is that of the box which says where they lie. */
export function heif(brand, version) {
  const items = [
    ["hvc1\0", bytes(pixels)],
    ["Exif\0", bytes(number(6, 4), "Exif\0\0", exif("MM"))],
    ["mime\0application/rdf+xml\0", xmp],
  ];
  const idLength = version < 2 ? 2 : 4;
  const head = (start) => {
    const places = items.map(([, content], i) => {
      const offset = start + bytes(items.slice(0, i).map(([, earlier]) => earlier)).length;
      return [number(i + 1, idLength), version > 0 ? [0, 0] : [], 0, 0, number(1, 2), number(offset, 4), number(content.length, 4)];
    });
    const kinds = items.map(([kind], i) => box("infe", 2, 0, 0, 0, number(i + 1, 2), 0, 0, kind));
    return bytes(
      box("ftyp", brand, number(0, 4), "mif1", brand),
      box(
        "meta",
        number(0, 4),
        box("iinf", number(0, 4), number(3, 2), kinds),
        box("iloc", version, 0, 0, 0, 0x44, 0, number(3, idLength), places),
      ),
    );
  };
  return bytes(
    head(head(0).length + 8),
    box(
      "mdat",
      items.map(([, content]) => content),
    ),
  );
}
