import { attempt, type Bytes, eraseOrFill, hasAt, numberAt, part, Unreadable } from "./bytes";
import { eraseInIptc } from "./iptc";
import { eraseInResources } from "./photoshop";
import { eraseInXmp } from "./xmp";

const tags = { orientation: 0x112, subDirectories: 0x14a, xmp: 0x2bc, iptc: 0x83bb, resources: 0x8649, exif: 0x8769, gps: 0x8825 };
/** The bytes that one value takes, by the number of its type. */
const typeSizes = [undefined, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4];
const entrySize = 12;
const mostPointers = 1000;

/** The structure of a TIFF file, which is also that of Exif: directories of tagged entries that point at their values. */
class Tiff {
  private readonly isLittleEndian: boolean;
  private readonly visited = new Set<number>();

  constructor(private readonly bytes: Bytes) {
    this.isLittleEndian = hasAt(bytes, 0, "II*\0");
    if (!this.isLittleEndian && !hasAt(bytes, 0, "MM\0*")) throw new Unreadable();
  }

  orientation(): number | undefined {
    const entry = this.entriesOf(this.number(4, 4)).find((at) => this.number(at, 2) === tags.orientation);
    return entry && this.number(entry + 8, 2);
  }

  eraseLocation(): void {
    const waiting = [this.number(4, 4)];
    for (const directory of waiting) {
      if (directory !== 0) waiting.push(...this.eraseInDirectory(directory));
    }
  }

  /** Gives the directories that this one leads to. */
  private eraseInDirectory(directory: number): number[] {
    const entries = this.visit(directory);
    const further = [this.number(directory + 2 + entries.length * entrySize, 4)];
    // Backwards, since removing an entry moves those after it.
    for (const entry of entries.toReversed()) {
      const tag = this.number(entry, 2);
      if (tag === tags.xmp) eraseInXmp(this.valueOf(entry));
      if (tag === tags.iptc) eraseInIptc(this.valueOf(entry));
      if (tag === tags.resources) eraseInResources(this.valueOf(entry));
      if (tag === tags.exif || tag === tags.subDirectories) further.push(...this.pointersOf(entry));
      if (tag === tags.gps) {
        this.eraseDirectory(this.number(entry + 8, 4));
        this.removeEntry(directory, entry);
      }
    }
    return further;
  }

  private eraseDirectory(directory: number): void {
    if (directory === 0) return;
    const entries = this.visit(directory);
    for (const entry of entries) this.valueOf(entry).fill(0);
    part(this.bytes, directory, 2 + entries.length * entrySize).fill(0);
  }

  private removeEntry(directory: number, entry: number): void {
    const count = this.number(directory, 2);
    const end = directory + 2 + count * entrySize + 4;
    this.bytes.copyWithin(entry, entry + entrySize, end).fill(0, end - entrySize, end);
    new DataView(this.bytes.buffer, this.bytes.byteOffset).setUint16(directory, count - 1, this.isLittleEndian);
  }

  private visit(directory: number): number[] {
    if (directory < 8 || this.visited.has(directory)) throw new Unreadable();
    this.visited.add(directory);
    return this.entriesOf(directory);
  }

  private entriesOf(directory: number): number[] {
    return Array.from({ length: this.number(directory, 2) }, (_, i) => directory + 2 + i * entrySize);
  }

  private valueOf(entry: number): Bytes {
    const size = typeSizes[this.number(entry + 2, 2)];
    if (size === undefined) throw new Unreadable();
    const length = size * this.number(entry + 4, 4);
    return part(this.bytes, length > 4 ? this.number(entry + 8, 4) : entry + 8, length);
  }

  private pointersOf(entry: number): number[] {
    const value = this.valueOf(entry);
    if (value.length > mostPointers * 4) throw new Unreadable();
    return Array.from({ length: value.length / 4 }, (_, i) => numberAt(value, i * 4, 4, this.isLittleEndian));
  }

  private number(start: number, length: number): number {
    return numberAt(this.bytes, start, length, this.isLittleEndian);
  }
}

export function eraseInTiff(file: Bytes): void {
  new Tiff(file).eraseLocation();
}

function exifWithOnly(orientation: number): number[] {
  const header = [0x4d, 0x4d, 0, 42, 0, 0, 0, 8];
  const entry = [0x01, 0x12, 0, 3, 0, 0, 0, 1, 0, orientation, 0, 0];
  return [...header, 0, 1, ...entry, 0, 0, 0, 0];
}

/** Of Exif that cannot be read only the orientation stays, so that the picture still stands upright. Says whether it could be read. */
export function eraseInExif(block: Bytes): boolean {
  const exif = hasAt(block, 0, "Exif\0") ? block.subarray(6) : block;
  const orientation = attempt(() => new Tiff(exif).orientation()) ?? 1;
  const wasRead = eraseOrFill(exif, 0, eraseInTiff);
  if (!wasRead) exif.set(exifWithOnly(orientation).slice(0, exif.length));
  return wasRead;
}
