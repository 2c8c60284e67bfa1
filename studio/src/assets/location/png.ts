import { type Bytes, bytesOf, joined, numberAt, textOf, Unreadable } from "./bytes";
import { textWithoutLocation } from "./pngText";
import { eraseInExif } from "./tiff";

const signatureLength = 8;
/** A chunk's length, type and checksum. */
const frameLength = 12;
const metadataType = /[ez][Xx]If|tEXt|zTXt|iTXt/;

/** Gives the parts of the new file. Nothing in a PNG points at a position, so a chunk may change its length. */
export async function pngWithoutLocation(file: Bytes): Promise<Bytes[]> {
  const parts = [file.subarray(0, signatureLength)];
  let at = signatureLength;
  while (at + frameLength <= file.length) {
    const [end, type] = [at + frameLength + numberAt(file, at, 4), textOf(file.subarray(at + 4, at + 8))];
    if (!/^[a-z]{4}$/i.test(type) || end > file.length) break;
    const chunk = file.subarray(at, end);
    parts.push(metadataType.test(type) ? await chunkWithoutLocation(type, chunk) : chunk);
    at = end;
  }
  const rest = file.subarray(at);
  if (metadataType.test(textOf(rest))) throw new Unreadable();
  return [...parts, rest];
}

async function chunkWithoutLocation(type: string, chunk: Bytes): Promise<Bytes> {
  const content = chunk.subarray(8, -4);
  if (type.endsWith("If")) {
    eraseInExif(content);
    return chunkOf(type, content);
  }
  const text = await textWithoutLocation(type, content);
  if (text === "keep") return chunk;
  return text === "drop" ? new Uint8Array() : chunkOf(text.type, text.content);
}

function chunkOf(type: string, content: Bytes): Bytes {
  const chunk = joined([new Uint8Array(4), bytesOf(type), content, new Uint8Array(4)]);
  const view = new DataView(chunk.buffer);
  view.setUint32(0, content.length);
  view.setUint32(chunk.length - 4, crc32(chunk.subarray(4, -4)));
  return chunk;
}

function crc32(bytes: Bytes): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
  }
  return ~crc >>> 0;
}
