import { type Bytes, eraseAcross, hasAt, numberAt, part, textOf, Unreadable } from "./bytes";
import { eraseInClip } from "./clip";
import { eraseInExif } from "./tiff";
import { eraseInXmp } from "./xmp";

/** The version and flags that most boxes start with. */
const versionLength = 4;

/** HEIC and AVIF keep metadata as items: "iinf" says what each is, and "iloc" where its pieces lie. */
export function eraseInHeif(file: Bytes): void {
  const meta = boxIn(file, "meta").subarray(versionLength);
  const erasers = erasersOfItems(boxIn(meta, "iinf"));
  for (const { id, source, extents } of placesOfItems(boxIn(meta, "iloc"))) {
    const erase = erasers.get(id);
    if (!erase) continue;
    if (source === "elsewhere" || extents.some(({ length }) => length === 0)) throw new Unreadable();
    const holder = source === "file" ? file : boxIn(meta, "idat");
    eraseAcross(
      extents.map(({ start, length }) => part(holder, start, length)),
      erase,
    );
    erasers.delete(id);
  }
  if (erasers.size > 0) throw new Unreadable();
  eraseInClip(file);
}

function* boxesIn(bytes: Bytes): Generator<{ type: string; content: Bytes }> {
  let at = 0;
  while (at < bytes.length) {
    const stated = numberAt(bytes, at, 4);
    const [headerLength, length] = stated === 1 ? [16, numberAt(bytes, at + 8, 8)] : [8, stated || bytes.length - at];
    yield { type: textOf(part(bytes, at + 4, 4)), content: part(bytes, at + headerLength, length - headerLength) };
    at += length;
  }
}

function boxIn(bytes: Bytes, wanted: string): Bytes {
  for (const { type, content } of boxesIn(bytes)) if (type === wanted) return content;
  throw new Unreadable();
}

function erasersOfItems(iinf: Bytes): Map<number, (item: Bytes) => unknown> {
  const erasers = new Map<number, (item: Bytes) => unknown>();
  for (const { content } of boxesIn(iinf.subarray(versionLength + (iinf[0] === 0 ? 2 : 4)))) {
    const idLength = content[0] === 3 ? 4 : 2;
    const id = numberAt(content, versionLength, idLength);
    if (hasAt(content, versionLength + idLength + 2, "Exif")) erasers.set(id, eraseInExifItem);
    else if (textOf(content).includes("application/rdf+xml")) erasers.set(id, eraseInXmp);
  }
  return erasers;
}

function eraseInExifItem(item: Bytes): void {
  const start = 4 + numberAt(item, 0, 4);
  if (!eraseInExif(item.subarray(start))) item.fill(0, 4, start);
}

function* placesOfItems(iloc: Bytes) {
  let at = 0;
  const next = (length: number) => numberAt(iloc, (at += length) - length, length);
  const nextHalves = (byte = next(1)) => [byte >> 4, byte & 15] as const;

  const version = next(versionLength) >>> 24;
  const [offsetLength, lengthLength] = nextHalves();
  const [baseLength, indexLength] = nextHalves();
  const idLength = version < 2 ? 2 : 4;
  for (let left = next(idLength); left > 0; left--) {
    const id = next(idLength);
    const method = version === 0 ? 0 : next(2) & 15;
    const isInThisFile = next(2) === 0;
    const base = next(baseLength);
    const extents = Array.from({ length: next(2) }, () => {
      if (version > 0) next(indexLength);
      return { start: base + next(offsetLength), length: next(lengthLength) };
    });
    const source = (isInThisFile && (["file", "idat"] as const)[method]) || "elsewhere";
    yield { id, source, extents };
  }
}
