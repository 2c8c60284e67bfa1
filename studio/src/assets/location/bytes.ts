export type Bytes = Uint8Array<ArrayBuffer>;

/** Metadata that cannot be followed, so that a location could be anywhere in it. */
export class Unreadable extends Error {}

/** A view, not a copy: what is erased in it is erased in the file. */
export function part(bytes: Bytes, start: number, length: number): Bytes {
  if (length < 0 || start + length > bytes.length) throw new Unreadable();
  return bytes.subarray(start, start + length);
}

export function numberAt(bytes: Bytes, start: number, length: number, isLittleEndian = false): number {
  const digits = part(bytes, start, length);
  return (isLittleEndian ? digits.toReversed() : digits).reduce((number, digit) => number * 256 + digit, 0);
}

const singleBytes = new TextDecoder("latin1");

/** One character for each byte, so that a position in the text is one in the bytes. */
export function textOf(bytes: Bytes): string {
  return singleBytes.decode(bytes);
}

export function bytesOf(text: string): Bytes {
  return new TextEncoder().encode(text);
}

export function hasAt(bytes: Bytes, start: number, text: string): boolean {
  return textOf(bytes.subarray(start, start + text.length)) === text;
}

export function* positionsOf(bytes: Bytes, byte: number): Generator<number> {
  for (let at = bytes.indexOf(byte); at >= 0; at = bytes.indexOf(byte, at + 1)) yield at;
}

export function joined(pieces: Bytes[]): Bytes {
  const whole = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

/** Erases in a block that the file holds in several pieces. */
export function eraseAcross(pieces: Bytes[], erase: (whole: Bytes) => unknown): void {
  const whole = joined(pieces);
  erase(whole);
  let at = 0;
  for (const piece of pieces) {
    piece.set(whole.subarray(at, at + piece.length));
    at += piece.length;
  }
}

/** Undefined if `read` meets something unreadable. */
export function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}

/** Fills the whole block if `erase` cannot read it. Says whether it could. */
export function eraseOrFill(block: Bytes, filler: number, erase: (block: Bytes) => void): boolean {
  const wasRead = attempt(() => {
    erase(block);
    return true;
  });
  if (!wasRead) block.fill(filler);
  return wasRead ?? false;
}

export const space = 0x20;
