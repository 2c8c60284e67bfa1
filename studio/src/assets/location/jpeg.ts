import { type Bytes, eraseAcross, hasAt, numberAt, part, positionsOf, space, textOf, Unreadable } from "./bytes";
import { eraseInClip } from "./clip";
import { eraseInResources } from "./photoshop";
import { eraseInExif } from "./tiff";
import { eraseInXmp } from "./xmp";

const markerStart = 0xff;
const [app1, app13] = [0xe1, 0xed];
const signatures = {
  exif: "Exif\0",
  xmp: "http://ns.adobe.com/xap/1.0/\0",
  extendedXmp: "http://ns.adobe.com/xmp/extension/\0",
  resources: "Photoshop 3.0\0",
};

/**
 * Segments are found by their marker and signature, which compressed picture data cannot hold. Unlike a walk from one to the next,
 * that also reaches those of thumbnails, of appended pictures and behind a damaged one. Nothing moves, so offsets in the file stay right.
 */
export function eraseInJpeg(file: Bytes): void {
  const extendedXmp: Bytes[] = [];
  const resources: Bytes[] = [];
  for (const at of positionsOf(file, markerStart)) {
    if (file[at + 1] !== app1 && file[at + 1] !== app13) continue;
    const signature = Object.values(signatures).find((known) => hasAt(file, at + 4, known));
    if (!signature) continue;

    const segment = part(file, at + 4, numberAt(file, at + 2, 2) - 2);
    const content = segment.subarray(signature.length);
    let wasRead = false;
    if (signature === signatures.exif) wasRead = eraseInExif(segment);
    if (signature === signatures.xmp) wasRead = eraseInXmp(content);
    if (signature === signatures.extendedXmp) extendedXmp.push(content);
    if (signature === signatures.resources) resources.push(content);
    // With a wrong length, the rest of the metadata lies outside the segment.
    if (!wasRead && file[at + 4 + segment.length] !== markerStart) throw new Unreadable();
  }
  eraseInExtendedXmp(extendedXmp);
  eraseAcross(resources, eraseInResources);
  eraseInClip(file);
}

/** A packet too long for one segment is cut anywhere, even in a name, and its pieces may come in any order. */
function eraseInExtendedXmp(segments: Bytes[]): void {
  const pieces = segments.map((segment) => ({
    packet: textOf(part(segment, 0, 32)),
    packetLength: numberAt(segment, 32, 4),
    offset: numberAt(segment, 36, 4),
    text: segment.subarray(40),
  }));
  for (const [packet, packetLength] of new Map(pieces.map((piece) => [piece.packet, piece.packetLength]))) {
    const inOrder = pieces.filter((piece) => piece.packet === packet).sort((one, other) => one.offset - other.offset);
    eraseAcross(
      inOrder.map(({ text }) => text),
      (whole) => (whole.length === packetLength ? eraseInXmp(whole) : whole.fill(space)),
    );
  }
}
