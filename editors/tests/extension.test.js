import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { transformSync } from "esbuild";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const read = (path) => readFileSync(join(import.meta.dirname, "../vscode", path), "utf8");

test("the grammar names each part of both dialects", async () => {
  await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => JSON.parse(read("schema.tmLanguage.json")),
  });
  const grammar = await registry.loadGrammar("source.quoin");
  const lines = [
    "model Post @entry { // note",
    "  model: Author[] { max: -1.5, unique: true }",
    '  scene String @description("a \\" }',
    'b") -> DALLE3 as picture',
    "}",
    "fn shout(text: String) => String",
  ];

  let stack = textmate.INITIAL;
  const named = lines.flatMap((line) => {
    const result = grammar.tokenizeLine(line, stack);
    stack = result.ruleStack;
    return result.tokens
      .filter(({ scopes }) => scopes.length > 1)
      .map((token) => `${line.slice(token.startIndex, token.endIndex)} ${token.scopes.at(-1).replace(".quoin", "")}`);
  });

  const expected = `model storage.type|Post entity.name.type|@entry entity.name.function.decorator|// note comment.line.double-slash
    model variable.other.property|Author entity.name.type|max entity.other.attribute-name|-1.5 constant.numeric|true constant.language
    scene variable.other.property|String support.type.primitive|\\" constant.character.escape|b string.quoted|DALLE3 entity.name.function
    as keyword.control|picture variable.other.property|fn storage.type|shout entity.name.function|text variable.parameter`;
  assert.deepEqual(
    expected.split(/\||\n\s*/).filter((part) => !named.includes(part)),
    [],
  );
});

test("the project's quoin is preferred to the PATH's, and none is reported as none", async (t) => {
  const { findQuoin } = await import(
    `data:text/javascript,${encodeURIComponent(transformSync(read("src/locate.ts"), { loader: "ts" }).code)}`
  );
  const root = mkdtempSync(join(tmpdir(), "quoin-extension-"));
  t.after(() => rmSync(root, { recursive: true }));
  const find = () => findQuoin([join(root, "apps/site")], join(root, "bin"), "linux");

  assert.equal(find(), undefined);
  for (const folder of ["bin", "node_modules/.bin"]) {
    mkdirSync(join(root, folder), { recursive: true });
    writeFileSync(join(root, folder, "quoin"), "");
    assert.equal(find(), join(root, folder, "quoin"));
  }
});
