import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { repository } from "../../tests/executable.js";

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

/** Runs `measure` on an empty database of each engine that there is. */
export async function onEachEngine(measure) {
  await measure("SQLite", join(work, `${crypto.randomUUID()}.db`));
  const server = process.env.BENCH_POSTGRES;
  if (!server) return;
  const name = `quoin_bench_${process.pid}`;
  run("psql", [`${server}/postgres`, "-c", `CREATE DATABASE ${name}`]);
  try {
    await measure("PostgreSQL", `${server}/${name}`);
  } finally {
    run("psql", [`${server}/postgres`, "-c", `DROP DATABASE ${name} WITH (FORCE)`]);
  }
}
