import { type Bytes, bytesOf, hasAt, numberAt, positionsOf, textOf } from "./bytes";

const copyrightSign = 0xa9;

/** A motion photo carries an MP4 clip, whose "©xyz" box has the coordinates once more. It becomes an empty "free" box. */
export function eraseInClip(file: Bytes): void {
  for (const at of positionsOf(file, copyrightSign)) {
    if (file[at + 1] !== "x".charCodeAt(0) || !hasAt(file, at + 1, "xyz")) continue;
    // Picture data may spell the box's name by chance, but not coordinates as well.
    if (!/^[+-][\d.]+[+-]\d/.test(textOf(file.subarray(at + 8, at + 40)))) continue;
    file.fill(0, at + 4, at + 8 + numberAt(file, at + 4, 2)).set(bytesOf("free"), at);
  }
}
