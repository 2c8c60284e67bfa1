import { type Bytes, eraseOrFill, hasAt, numberAt, part, Unreadable } from "./bytes";
import { eraseInIptc } from "./iptc";
import { eraseInXmp } from "./xmp";

const resourceIds = { iptc: 0x404, exif: 0x422, moreExif: 0x423, xmp: 0x424 };

const padded = (length: number) => length + (length % 2);

/** Photoshop's list of resources, where JPEG keeps IPTC. Exif in it is only a copy, so all of that goes. */
export function eraseInResources(block: Bytes): void {
  eraseOrFill(block, 0, () => {
    let at = 0;
    while (hasAt(block, at, "8BIM")) {
      const id = numberAt(block, at + 4, 2);
      const afterName = at + 6 + padded(1 + numberAt(block, at + 6, 1));
      const resource = part(block, afterName + 4, numberAt(block, afterName, 4));
      if (id === resourceIds.iptc) eraseInIptc(resource);
      if (id === resourceIds.xmp) eraseInXmp(resource);
      if (id === resourceIds.exif || id === resourceIds.moreExif) resource.fill(0);
      at = afterName + 4 + padded(resource.length);
    }
    if (block.subarray(at).some(Boolean)) throw new Unreadable();
  });
}
