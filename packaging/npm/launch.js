#!/usr/bin/env node
import { spawn } from "node:child_process";
import { accessSync, chmodSync, constants } from "node:fs";
import { constants as system } from "node:os";
import { fileURLToPath } from "node:url";

const isWindows = process.platform === "win32";
const executable = fileURLToPath(new URL(isWindows ? "build/quoin.exe" : "build/quoin", import.meta.url));
try {
  accessSync(executable, constants.X_OK);
} catch {
  // Some package managers drop the permission of a file that is not a "bin".
  chmodSync(executable, 0o755);
}

const child = spawn(executable, process.argv.slice(2), { stdio: "inherit" });
// A terminal sends Ctrl+C to both processes, and on Windows a forwarded signal would end the child at once.
process.on("SIGINT", () => !isWindows && !process.stdin.isTTY && child.kill("SIGINT"));
for (const signal of ["SIGTERM", "SIGHUP"]) process.on(signal, () => child.kill(signal));
child.on("error", (error) => {
  console.error(`error: Could not start ${executable}: ${error.message}`);
  process.exit(1);
});
child.on("exit", (code, signal) => process.exit(code ?? 128 + system.signals[signal]));
