// Module hooks that let Node 20 load a project's TypeScript as its author wrote it.
import { existsSync, statSync } from "node:fs";
import { readFile } from "node:fs/promises";
import type { LoadHook, ResolveHook } from "node:module";
import { fileURLToPath } from "node:url";
import { type Transform, transform } from "sucrase";

function isOwnFile(url: string | undefined): url is string {
  return url !== undefined && url.startsWith("file:") && !url.includes("/node_modules/");
}

/** TypeScript imports name a sibling with no extension, or with the ".js" that it would be compiled to. */
export const resolve: ResolveHook = (specifier, context, next) => {
  if (!specifier.startsWith(".") || !isOwnFile(context.parentURL)) return next(specifier, context);
  const candidates = [
    specifier,
    specifier.replace(/\.(m?)js$/, ".$1ts"),
    ...[".ts", ".js", ".mjs", "/index.ts", "/index.js"].map((end) => specifier + end),
  ];
  const found = candidates.find((candidate) => {
    const url = new URL(candidate, context.parentURL);
    return existsSync(url) && statSync(url).isFile();
  });
  return next(found ?? specifier, context);
};

export const load: LoadHook = async (url, context, next) => {
  if (!isOwnFile(url) || !/\.(m?ts|js)$/.test(url)) return next(url, context);

  const bytes = await readFile(new URL(url));
  const source = bytes.toString(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf16le" : "utf8").replace(/^\uFEFF/, "");
  if (url.endsWith(".js")) {
    // A function is a module whether or not its project's package.json says so.
    return /^\s*(export|import)\s/m.test(source) ? { format: "module", source, shortCircuit: true } : next(url, context);
  }
  // Sucrase keeps every line in its place, so stacks need no source map.
  const { code } = transform(source, { transforms: ["typescript"], disableESTransforms: true, filePath: fileURLToPath(url) });
  return { format: "module", source: code, shortCircuit: true };
};

/** A renderer as a module that imports React's JSX runtime by name. */
export function forBrowser(filePath: string, source: string): string {
  const transforms: Transform[] = filePath.endsWith(".ts") ? ["typescript"] : ["typescript", "jsx"];
  return transform(source, { transforms, jsxRuntime: "automatic", production: true, disableESTransforms: true, filePath }).code;
}
