import { formatSize } from "../ui/format";
import { type Asset, hasPicture } from "./asset";
import { type Format, formatOf } from "./formats";

/** What a field takes. The server has the last word; these spare an editor the upload of a file that it would refuse. */
export interface FileRules {
  isImage?: boolean;
  accept?: string;
  maxSize?: number;
}

/** The formats that the server knows by their content. It goes by the name for any other. */
const extensions: Partial<Record<Format, string[]>> = { jpeg: [".jpg", ".jpeg"], png: [".png"], webp: [".webp"], gif: [".gif"] };

const itemsOf = (accept: string) => accept.split(",").map((item) => item.trim().toLowerCase());

export function acceptedTypes({ accept, isImage }: FileRules): string | undefined {
  return accept ?? (isImage ? "image/*" : undefined);
}

/** "image/png, .docx, video/*" becomes "PNG, DOCX or video files". */
function describeAccept(accept: string): string {
  const names = itemsOf(accept).map((item) => (item.endsWith("/*") ? item.slice(0, -2) : item.replace(/^.*[./]|\+.*$/g, "").toUpperCase()));
  return `${new Intl.ListFormat("en-GB", { type: "disjunction" }).format(new Set(names))} files`;
}

export function describeRules({ accept, maxSize }: FileRules): string {
  const types = accept && !accept.includes("*/*") ? describeAccept(accept) : "Files";
  if (maxSize !== undefined) return `${types} of up to ${formatSize(maxSize)}`;
  return types === "Files" ? "" : types;
}

function isAccepted(accept: string, file: File, format: Format | undefined): boolean {
  const known = format && extensions[format];
  const type = known ? `image/${format}` : file.type;
  return itemsOf(accept).some((item) => {
    if (item.startsWith(".")) return known?.includes(item) || file.name.toLowerCase().endsWith(item);
    // A browser has no type for many files, and on Windows the wrong one for CSV.
    if (item === "*/*" || type === "" || (item === "text/csv" && /\.csv$/i.test(file.name))) return true;
    return item.endsWith("/*") ? type.startsWith(item.slice(0, -1)) : type === item;
  });
}

/** Throws with the reason if the field does not take the file. */
export async function checkFile(file: File, { isImage, accept, maxSize = Infinity }: FileRules): Promise<void> {
  const format = await formatOf(file);
  if (isImage && (format === "heic" || format === "tiff"))
    throw new Error(`${file.name} is a ${format.toUpperCase()} picture, which most browsers cannot show. Export it as JPEG or PNG.`);
  if (isImage && !format && !file.type.startsWith("image/")) throw new Error(`${file.name} is not a picture.`);
  if (accept && !isAccepted(accept, file, format))
    throw new Error(`${file.name} does not fit here. This field takes ${describeAccept(accept)}.`);
  if (file.size > maxSize)
    throw new Error(`${file.name} is too large, at ${formatSize(file.size)}. This field takes up to ${formatSize(maxSize)}.`);
}

/** The rules that the library's own `accept` does not cover. */
export function canBePicked(asset: Asset, { isImage, maxSize = Infinity }: FileRules): boolean {
  return asset.size <= maxSize && (!isImage || hasPicture(asset));
}
