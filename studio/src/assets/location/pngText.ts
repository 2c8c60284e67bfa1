import { type Bytes, bytesOf, hasAt, joined, textOf } from "./bytes";
import { eraseInIptc } from "./iptc";
import { eraseInResources } from "./photoshop";
import { eraseInExif } from "./tiff";
import { eraseInXmp, isPlaceName } from "./xmp";

const xmpKeyword = "XML:com.adobe.xmp";
const mostInflatedBytes = 16_000_000;

/** What becomes of a text chunk. One that changes is written without compression. */
export async function textWithoutLocation(type: string, content: Bytes): Promise<"keep" | "drop" | { type: string; content: Bytes }> {
  const keywordEnd = content.indexOf(0);
  if (keywordEnd < 0) return "drop";
  const keyword = textOf(content.subarray(0, keywordEnd));
  // ImageMagick repeats each property as a text of its own, such as "exif:GPSLatitude".
  if (isPlaceName(keyword)) return "drop";
  const profile = /^Raw profile type (exif|app1|xmp|iptc|8bim)$/i.exec(keyword)?.[1]?.toLowerCase();
  if (keyword !== xmpKeyword && !profile) return "keep";

  const text = await readText(type, content.subarray(keywordEnd + 1));
  const cleaned = text && (profile ? cleanedProfile(profile, text) : cleanedXmp(text));
  if (!cleaned) return "drop";
  if (textOf(cleaned) === textOf(text)) return "keep";
  return profile
    ? { type: "tEXt", content: joined([bytesOf(`${keyword}\0`), cleaned]) }
    : { type: "iTXt", content: joined([bytesOf(`${keyword}\0\0\0\0\0`), cleaned]) };
}

async function readText(type: string, afterKeyword: Bytes): Promise<Bytes | undefined> {
  if (type === "tEXt") return afterKeyword;
  if (type === "zTXt") return inflate(afterKeyword.subarray(1));
  const languageEnd = afterKeyword.indexOf(0, 2);
  const text = afterKeyword.subarray(afterKeyword.indexOf(0, languageEnd + 1) + 1);
  return afterKeyword[0] === 0 ? text : inflate(text);
}

/** Undefined if it is damaged, or grows beyond what any metadata needs. */
async function inflate(compressed: Bytes): Promise<Bytes | undefined> {
  const reader = new Blob([compressed]).stream().pipeThrough(new DecompressionStream("deflate")).getReader();
  const pieces: Bytes[] = [];
  let length = 0;
  while (length <= mostInflatedBytes) {
    const next = await reader.read().catch(() => undefined);
    if (!next) return undefined;
    if (next.done) return joined(pieces);
    pieces.push(next.value);
    length += next.value.length;
  }
  await reader.cancel();
  return undefined;
}

function cleanedXmp(text: Bytes): Bytes | undefined {
  const packet = text.slice();
  return eraseInXmp(packet) ? packet : undefined;
}

/** A raw profile is a line with its name, one with its length, and lines of hexadecimal digits. */
function cleanedProfile(profile: string, text: Bytes): Bytes | undefined {
  const [, heading, lines] = /^(\n[^\n]*\n *\d+\n)([\da-f\s]*)$/i.exec(textOf(text)) ?? [];
  if (heading === undefined || lines === undefined) return undefined;
  const block = Uint8Array.from(lines.match(/\w\w/g) ?? [], (digits) => parseInt(digits, 16));

  if (profile === "xmp" || hasAt(block, 0, "http:")) eraseInXmp(block);
  else if (profile === "exif" || profile === "app1") eraseInExif(block);
  else if (hasAt(block, 0, "8BIM")) eraseInResources(block);
  else eraseInIptc(block);

  const bytes = block.values();
  return bytesOf(heading + lines.replace(/\w\w/g, () => (bytes.next().value ?? 0).toString(16).padStart(2, "0")));
}
