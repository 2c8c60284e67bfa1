import { formatOf } from "../formats";
import { Unreadable } from "./bytes";
import { eraseInHeif } from "./heif";
import { eraseInJpeg } from "./jpeg";
import { pngWithoutLocation } from "./png";
import { eraseInTiff } from "./tiff";
import { eraseInWebp } from "./webp";

const inPlace = { jpeg: eraseInJpeg, webp: eraseInWebp, heic: eraseInHeif, avif: eraseInHeif, tiff: eraseInTiff };

/** The file with only its location changed. Undefined for a picture so damaged or unusual that one could still be in it. */
export async function withoutLocation(file: Blob): Promise<Blob | undefined> {
  const format = await formatOf(file);
  if (format === undefined || format === "gif") return file;

  const bytes = new Uint8Array(await file.arrayBuffer());
  try {
    if (format === "png") return new Blob(await pngWithoutLocation(bytes), { type: file.type });
    inPlace[format](bytes);
    return new Blob([bytes], { type: file.type });
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}
