import { send } from "../api/http";
import type { Asset } from "./asset";
import { checkFile, type FileRules } from "./rules";

/** The key of the actions that upload into a form, which must not be saved without their files. */
export const uploads = ["uploads"];

export interface Upload {
  file: File;
  rules?: FileRules;
  isPrivate?: boolean;
  /** The editor has been told that its location may be left in it. */
  isUnchanged?: boolean;
}

export class LocationLeft extends Error {
  constructor({ name }: File) {
    super(`${name} was not uploaded. It is damaged or unusual, so the place where it was taken may still be in it.`);
  }
}

export async function upload({ file, rules = {}, isPrivate, isUnchanged }: Upload): Promise<Asset> {
  await checkFile(file, rules);
  const { withoutLocation } = await import("./location/withoutLocation");
  const body = isUnchanged ? file : await withoutLocation(file);
  if (!body) throw new LocationLeft(file);
  return send("POST", "/api/assets", { body, query: { filename: file.name, private: isPrivate || undefined } });
}
