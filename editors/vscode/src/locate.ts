import { statSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";

function withAncestors(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...withAncestors(dirname(folder))];
}

/** The project's own quoin comes before the PATH's, so that the editor and the project's scripts agree. */
export function findQuoin(workspaceFolders: string[], searchPath: string, platform: string): string | undefined {
  const names = platform === "win32" ? ["quoin.exe", "quoin.cmd"] : ["quoin"];
  const folders = [
    ...workspaceFolders.flatMap(withAncestors).map((folder) => join(folder, "node_modules", ".bin")),
    ...searchPath.split(delimiter).filter(Boolean),
  ];
  return folders.flatMap((folder) => names.map((name) => join(folder, name))).find(isFile);
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
