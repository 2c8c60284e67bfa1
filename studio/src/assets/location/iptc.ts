import { type Bytes, eraseOrFill, numberAt, part, space, Unreadable } from "./bytes";

const datasetMark = 0x1c;
const applicationRecord = 2;
/** The location's code and name, the city, sublocation and state, and the country's code and name. */
const placeDatasets = [26, 27, 90, 92, 95, 100, 101];

/** Writes spaces over the names of places, or zeros over a block that cannot be read. */
export function eraseInIptc(block: Bytes): void {
  eraseOrFill(block, 0, () => {
    let at = 0;
    while (block[at] === datasetMark) {
      const value = part(block, at + 5, numberAt(block, at + 3, 2));
      if (block[at + 1] === applicationRecord && placeDatasets.includes(numberAt(block, at + 2, 1))) value.fill(space);
      at += 5 + value.length;
    }
    if (block.subarray(at).some(Boolean)) throw new Unreadable();
  });
}
