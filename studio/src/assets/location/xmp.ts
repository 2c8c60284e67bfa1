import { type Bytes, eraseOrFill, space, textOf, Unreadable } from "./bytes";

// By name alone, since a packet chooses its own prefixes and drones have namespaces of their own. "Longtitude" is DJI's spelling.
const coordinates = String.raw`GPS\w*|\w*(?:Latitude|Longt?itude|Altitude)`;
const places = "Location(?:Created|Shown|Name)?|Sublocation|City|State|ProvinceState|Country(?:Code|Name)?|WorldRegion";
const name = String.raw`(?:[\w.-]+:)?(?:${coordinates}|${places})`;

const attribute = new RegExp(String.raw`\s(?!xmlns:)${name}\s*=\s*(?:"[^"<]*"|'[^'<]*')(?=[\s/>])`, "gi");
const element = new RegExp(String.raw`<(${name})(?:\s[^<>]*)?(?:/>|(?<!/)>.*?</\1\s*>)`, "gis");
const leftover = new RegExp(String.raw`</?${name}[\s/>]|[\s"'](?!xmlns:)(?=[\w.-]+:)${name}\s*=`, "i");

/** Writes spaces over the properties that hold a place, or over all of a packet that cannot be read. Says whether it could be. */
export function eraseInXmp(packet: Bytes): boolean {
  return eraseOrFill(packet, space, () => {
    // UTF-16 and compressed packets would hide their names from the patterns.
    if (!/^[^\0<]{0,64}<[^\0]*\0*$/.test(textOf(packet))) throw new Unreadable();
    for (const pattern of [element, attribute]) {
      for (const match of textOf(packet).matchAll(pattern)) packet.fill(space, match.index, match.index + match[0].length);
    }
    if (leftover.test(textOf(packet))) throw new Unreadable();
  });
}

export function isPlaceName(property: string): boolean {
  return new RegExp(`(?:^|:)${name}$`, "i").test(property);
}
