import { execFileSync } from "node:child_process";
import { appendFileSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { repository } from "../../tests/executable.js";
import shared from "../peers/rows.cjs";

export const sizes = [shared.N, 10 * shared.N];
export const work = join(repository, "bench/work");
export { executable as quoin } from "../../tests/executable.js";

export function run(program, args, options = {}) {
  return execFileSync(program, args, { cwd: repository, encoding: "utf8", stdio: "pipe", maxBuffer: 2 ** 28, ...options });
}

export function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

/** The peer's folder, installed on first use. */
export function peer(name) {
  const cwd = join(repository, "bench/peers", name);
  if (!existsSync(join(cwd, "node_modules"))) run("npm", ["install", "--no-package-lock"], { cwd });
  return cwd;
}

export function median(numbers) {
  return numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];
}

/** The median of several runs, in milliseconds. */
export function timed(runs, action) {
  const once = () => {
    const start = performance.now();
    action();
    return performance.now() - start;
  };
  return median(Array.from({ length: runs }, once));
}

export function report(what, figures) {
  const shown = Object.entries(figures).map(([name, value]) => `${name} ${value.toLocaleString("en", { maximumSignificantDigits: 3 })}`);
  console.log(`${what}: ${shown.join(", ")}`);
}

let isBuilt = false;

/** A measurement that needs Quoin's internals. */
export function measureInside(...args) {
  if (!isBuilt) run("dotnet", ["build", "bench/Quoin.Bench", "-c", "Release", "-p:RunAnalyzers=false"]);
  isBuilt = true;
  return JSON.parse(run("dotnet", ["bench/Quoin.Bench/bin/Release/net10.0/Quoin.Bench.dll", ...args]));
}

/** Gives `measure` a list of `[engine, databases]`, with `count` empty databases for each engine that there is. */
export async function withDatabases(count, measure) {
  const names = Array.from({ length: count }, () => `quoin_bench_${crypto.randomUUID().slice(0, 8)}`);
  const databases = { SQLite: names.map((name) => join(work, `${name}.db`)) };
  const server = process.env.BENCH_POSTGRES;
  const forEachName = (statement) => server && names.forEach((name) => run("psql", [`${server}/postgres`, "-c", statement(name)]));
  if (server) databases.PostgreSQL = names.map((name) => `${server}/${name}`);
  try {
    forEachName((name) => `CREATE DATABASE ${name}`);
    await measure(Object.entries(databases));
  } finally {
    forEachName((name) => `DROP DATABASE IF EXISTS ${name} WITH (FORCE)`);
  }
}

/** The rows that every product is given, as JSON Lines. */
export function writeRows(file, rows) {
  write(file, "");
  for (let first = 1; first <= rows; first += 10_000) {
    const lines = Array.from({ length: Math.min(10_000, rows - first + 1) }, (_, i) => `${JSON.stringify(shared.row(first + i))}\n`);
    appendFileSync(file, lines.join(""));
  }
}

/** Waits until what was written is on the disk, so that the next measurement does not pay for it. */
export function settle() {
  if (process.env.BENCH_POSTGRES) run("psql", [`${process.env.BENCH_POSTGRES}/postgres`, "-c", "CHECKPOINT"]);
  run("sync", []);
}
