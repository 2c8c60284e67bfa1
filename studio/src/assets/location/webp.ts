import { type Bytes, numberAt, textOf, Unreadable } from "./bytes";
import { eraseInExif } from "./tiff";
import { eraseInXmp } from "./xmp";

export function eraseInWebp(file: Bytes): void {
  let at = 12;
  while (at + 8 <= file.length) {
    const [type, length] = [textOf(file.subarray(at, at + 4)), numberAt(file, at + 4, 4, true)];
    if (!/^[\w ]{4}$/.test(type) || at + 8 + length > file.length) break;
    const content = file.subarray(at + 8, at + 8 + length);
    if (type === "EXIF") eraseInExif(content);
    if (type === "XMP ") eraseInXmp(content);
    at += 8 + length + (length % 2);
  }
  if (/EXIF|XMP /.test(textOf(file.subarray(at)))) throw new Unreadable();
}
