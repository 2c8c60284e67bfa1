// Runs a project's functions, one call at a time. NodeWorker.cs is the other end.
import { register } from "node:module";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";

type Keys = (string | number)[];

interface Call {
  kind: "call";
  file: string;
  value: unknown;
  dates: Keys[];
}

type Incoming = Call | { kind: "transpile"; file: string; source: string } | { kind: "stored"; url: string } | { kind: "abort" };

const mark = "\u001Equoin ";
const write = process.stdout.write.bind(process.stdout);
const awaitedAssets: ((url: string) => void)[] = [];
let running: AbortController | undefined;

// Standard output carries the messages, so what a function prints goes to standard error.
process.stdout.write = process.stderr.write.bind(process.stderr);
register("./hooks.mjs", import.meta.url);

function send(message: object, then?: () => void): void {
  const json = JSON.stringify(message, (_, value: unknown) =>
    typeof value === "number" && !Number.isFinite(value) ? String(value) : value,
  );
  write(`${mark}${json}\n`, then);
}

function describe(error: unknown): string {
  const text = error instanceof Error ? (error.stack ?? String(error)) : String(error);
  return text
    .split("\n")
    .filter((line) => !/quoin-worker-|node:internal/.test(line))
    .join("\n");
}

function reviveDate(value: unknown, [key, ...rest]: Keys): unknown {
  if (key === undefined) return new Date(value as string);
  const owner = value as Record<string | number, unknown>;
  owner[key] = reviveDate(owner[key], rest);
  return owner;
}

/** Takes "png", "cover.png" or "image/png". */
function extensionOf(type: string): string {
  const name = /([a-z0-9]+)(\+xml)?\s*(;.*)?$/i.exec(type)?.[1]?.toLowerCase() ?? "";
  return ({ plain: "txt", jpeg: "jpg", mpeg: "mp3", markdown: "md" } as Record<string, string>)[name] ?? name;
}

async function storeAsset(content: string | Uint8Array | ArrayBuffer | Blob, type = ""): Promise<string> {
  const bytes = Buffer.from(await new Blob([content]).arrayBuffer());
  const extension = extensionOf(type || (content instanceof Blob ? content.type : ""));
  return new Promise((resolve) => {
    awaitedAssets.push(resolve);
    send({ kind: "asset", extension, base64: bytes.toString("base64") });
  });
}

async function run({ file, value, dates }: Call): Promise<void> {
  running = new AbortController();
  const context = { signal: running.signal, storeAsset };
  try {
    const { default: body } = (await import(pathToFileURL(file).href)) as { default?: unknown };
    if (typeof body !== "function") throw new Error(`${file} has no default export that is a function`);
    const result: unknown = await (body as (value: unknown, context: object) => unknown)(dates.reduce(reviveDate, value), context);
    send({ kind: "result", value: result });
  } catch (error) {
    send({ kind: "result", error: describe(error) });
  }
  running = undefined;
}

async function transpile(file: string, source: string): Promise<void> {
  const { forBrowser } = (await import(new URL("./hooks.mjs", import.meta.url).href)) as typeof import("./hooks.js");
  try {
    send({ kind: "result", value: forBrowser(file, source) });
  } catch (error) {
    send({ kind: "result", error: (error as Error).message });
  }
}

// An error that no promise carries, from a timer say, leaves the process in an unknown state.
process.on("uncaughtException", (error) => {
  if (running) {
    send({ kind: "result", error: describe(error), isFatal: true }, () => process.exit(1));
  } else {
    console.error(describe(error));
    process.exit(1);
  }
});

createInterface({ input: process.stdin })
  .on("line", (line) => {
    const message = JSON.parse(line) as Incoming;
    if (message.kind === "call") void run(message);
    else if (message.kind === "transpile") void transpile(message.file, message.source);
    else if (message.kind === "stored") awaitedAssets.shift()?.(message.url);
    else running?.abort();
  })
  .on("close", () => process.exit(0));
