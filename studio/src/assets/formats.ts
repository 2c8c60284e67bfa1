export type Format = "jpeg" | "png" | "webp" | "gif" | "avif" | "heic" | "tiff";

const signatures: [Format, RegExp][] = [
  ["jpeg", /^\xff\xd8\xff/],
  ["png", /^\x89PNG\r\n/],
  ["webp", /^RIFF.{4}WEBP/s],
  ["gif", /^GIF8[79]a/],
  ["avif", /^.{4}ftyp(.{4})*avi[fs]/s],
  ["heic", /^.{4}ftyp(.{4})*(hei[cxms]|hev[cx]|mif1|msf1)/s],
  ["tiff", /^(II[*+]\0|MM\0[*+])/],
];

const signatureBytes = 48;

/** The kind of picture that a file is, whatever its name says. */
export async function formatOf(file: Blob): Promise<Format | undefined> {
  const start = String.fromCharCode(...new Uint8Array(await file.slice(0, signatureBytes).arrayBuffer()));
  return signatures.find(([, signature]) => signature.test(start))?.[0];
}
