import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { startEditor } from "../../editors/tests/support/editor.js";
import { median, peer, quoin, report, run, timed, work, write } from "./tools.js";

/** The models of peers/compilers/schemas.mjs. An id is built in. */
function schemaOf(models) {
  const fields = [
    "title: String",
    "content: String",
    "slug: String { unique }",
    "status: String",
    "views: Int",
    "rating: Float",
    "featured: Boolean",
    "summary: String?",
    "rank: Int?",
  ];
  return Array.from({ length: models }, (_, i) => `model Model${i} {\n  ${fields.join("\n  ")}\n}\n`).join("\n");
}

export function compiling() {
  const cwd = peer("compilers");
  const asPeer = (command) => run("bash", ["-c", `. ./env.sh && exec node ${command}`], { cwd });
  asPeer("schemas.mjs");
  const useSchema = (models) => write(join(work, "laizy/schema.laizy"), schemaOf(models));

  for (const models of [5, 1000]) {
    useSchema(models);
    const commands = [
      // Each run writes its files anew, under a name of its own.
      () => run(quoin, ["generate", "--target", "typescript", "--out", crypto.randomUUID()], { cwd: work }),
      () => asPeer(`node_modules/prisma/build/index.js generate --schema work/m${models}/schema.prisma`),
      () => asPeer(`node_modules/@boundaryml/baml/cli.js generate --from work/m${models}/baml_src`),
    ];
    // They take turns, so that a slow spell of the machine falls on all of them.
    const rounds = Array.from({ length: models === 5 ? 9 : 3 }, () => commands.map((command) => timed(1, command)));
    const [ours, prisma, baml] = commands.map((_, i) => median(rounds.map((times) => times[i])));
    report(`generate, ${models} models`, {
      quoinMs: ours,
      prismaMs: prisma,
      bamlMs: baml,
      timesPrisma: prisma / ours,
      timesBaml: baml / ours,
    });
  }
  rmSync(join(cwd, "work"), { recursive: true });

  const [small, large] = [1000, 10_000].map((models) => {
    useSchema(models);
    return timed(5, () => run(quoin, ["check"], { cwd: work }));
  });
  report("check", { ms1000: small, ms10000: large, ratio: large / small });
}

/** From sending a keystroke to receiving its diagnostics, which come and go with a misspelt type. */
export async function editing() {
  const [path, text] = ["laizy/schema.laizy", schemaOf(1000)];
  const editor = await startEditor({ [path]: text });
  const { textDocument, position } = (await editor.type(path, text.replace(/(Model500 \{\n {2}title: Str)/, "$1‸"))).at;

  const times = [];
  for (let edit = 0; edit < 100; edit++) {
    const isTyping = edit % 2 === 0;
    const range = { start: position, end: { ...position, character: position.character + (isTyping ? 0 : 1) } };
    const [start, published] = [performance.now(), editor.diagnostics(path)];
    await editor.connection.sendNotification("textDocument/didChange", {
      textDocument,
      contentChanges: [{ range, text: isTyping ? "x" : "" }],
    });
    assert.equal((await published).length, isTyping ? 1 : 0);
    times.push(performance.now() - start);
  }
  await editor.stop();
  report("Diagnostics after an edit, 1000 models", { medianMs: median(times), p95Ms: times.toSorted((a, b) => a - b)[94] });
}
