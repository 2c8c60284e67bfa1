import { resolve } from "node:path";

export const repository = resolve(import.meta.dirname, "..");

/** scripts/test names the published build. */
export const executable = process.env.TESTED_QUOIN ?? resolve(repository, "src/Quoin.Cli/bin/Debug/net10.0/quoin");
