import { mkdirSync, rmSync } from "node:fs";
import { compiling, editing } from "./parts/compiling.js";
import { deck, replies } from "./parts/composing.js";
import { media } from "./parts/media.js";
import { migrations } from "./parts/migrating.js";
import { publishing } from "./parts/publishing.js";
import { queries } from "./parts/queries.js";
import { serving } from "./parts/serving.js";
import { studio } from "./parts/studio.js";
import { work } from "./parts/tools.js";

const parts = { serving, queries, publishing, media, studio, compiling, editing, deck, replies, migrations };
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
if (!chosen.every((name) => Object.hasOwn(parts, name))) {
  console.error(`Choose from ${Object.keys(parts).join(", ")}.`);
  process.exit(2);
}

for (const name of chosen) {
  mkdirSync(work, { recursive: true });
  try {
    await parts[name]();
  } finally {
    rmSync(work, { recursive: true });
  }
}
