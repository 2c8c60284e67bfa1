import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { executable, repository } from "../../tests/executable.js";
import { startEditor } from "./support/editor.js";

const [blog, people, deck] = ["laizy/blog.laizy", "laizy/people.laizy", "src/deck.flowform"];
const author = 'model Author @description("Writes *posts*") {\n  name: String\n}\n';

function scenario(name, files, run) {
  test(name, async () => {
    const editor = await startEditor(files);
    let code;
    try {
      await run(editor, (...args) => execFileSync(executable, args, { cwd: editor.root, encoding: "utf8", stdio: "pipe" }));
    } finally {
      code = await editor.stop();
    }
    assert.equal(code, 0);
    assert.doesNotMatch(editor.log, /Exception/);
  });
}

scenario(
  "diagnostics follow unsaved text across files, in UTF-16 columns, with a fix",
  { [blog]: "", [people]: author },
  async (editor) => {
    const { diagnostics, at } = await editor.type(blog, "model Post {\r\n  /* 🍵 */ by: Auth‸r\r\n}");
    assert.deepEqual(
      diagnostics.map(({ range }) => range),
      [{ start: { line: 1, character: 15 }, end: { line: 1, character: 20 } }],
    );
    const [fix] = await editor.connection.sendRequest("textDocument/codeAction", at);
    editor.apply(fix.edit);
    assert.match(editor.read(blog), /by: Author\r\n/);

    const cleared = editor.diagnostics(blog);
    await editor.connection.sendNotification("textDocument/didChange", {
      textDocument: at.textDocument,
      contentChanges: [{ range: at.range, text: "o" }],
    });
    assert.deepEqual(await cleared, []);
    const broken = editor.diagnostics(blog);
    await editor.type(people, "model Writer { name: String }");
    assert.match((await broken)[0].message, /Author/);
  },
);

scenario(
  "completion knows its place",
  { [blog]: "", [people]: `${author}fn slugify(text: String) => String`, "renderers/Card.tsx": "" },
  async (editor) => {
    const fields = '{ a: Int  seo: Seo  tags: Int[]  tone: Tone } model Seo @embedded { rank: Int } union Tone = "calm"';
    const cases = [
      [blog, "mo‸", ["model", "union"], ["String"]],
      [blog, "model Post {\n  by: ‸\n  title: String\n}", ["Author", "String"], ["model", "required"]],
      [blog, "model Post { n: Int { required: true, ‸", ["min", "unique"], ["required", "maxLength", "onDelete", "entry"]],
      [blog, "model Post { by: Author[] { ‸ } }", ["onDelete", "maxItems"], ["min", "unique"]],
      [blog, 'model Post { by: Author { onDelete: "‸" } }', ["cascade"], []],
      [blog, 'union Tone = "calm" | "loud"\nmodel Post { tone: Tone { default: ‸ } }', ['"calm"'], ["true"]],
      [blog, "model Post @‸ { }", ["embedded", "systemPrompt", "preview"], ["entry", "required"]],
      [blog, "model Post { ti‸ }", [], ["String"]],
      [blog, `model Post @check(a > 1 && ‸) ${fields}`, ["a", "seo", "_status"], ["rank", "String"]],
      [blog, `model Post @check(!(seo.‸ > 1)) ${fields}`, ["rank"], ["a", "id"]],
      [blog, `model Post @check(tags.‸) ${fields}`, ["length"], ["a"]],
      [blog, `model Post @check(tone == ‸) ${fields}`, ['"calm"', "null"], []],
      [blog, `model Post @check(tone in ["‸"]) ${fields}`, ["calm"], ["a", "null"]],
      [blog, `model Post @unique("a", "‸") ${fields}`, ["tone"], ["id", "true"]],
      [blog, `model Post @preview("/blog/{‸") ${fields}`, ["a", "seo", "id"], ["rank"]],
      [blog, `model Post @preview("/{a}/{seo.‸}") ${fields}`, ["rank"], ["a", "id"]],
      [blog, `model Post @preview("/blog/‸") ${fields}`, [], ["a"]],
      [blog, `model Post @check(a > 1) @‸ ${fields}`, ["check", "singleton", "unique"], ["showIf"]],
      [blog, 'model Post { by: Author[] { inverse: "a", orderBy: "id,-‸" } }', ["name", "createdAt"], ["by"]],
      [blog, "model Post { a: String { unique: ‸ } }", ["true", '"insensitive"'], []],
      [blog, 'union Tone = "calm" @‸', ["label"], ["required", "icon"]],
      [blog, "model Post { a: // ‸\n }", [], ["String"]],
      [deck, "model Deck @entry {\n  title ‸\n  intro String\n}", ["String", "Deck"], []],
      [deck, "attribute level(n: Int)\nmodel Deck @entry { title String @‸ }", ["maxLength", "level"], ["max", "entry"]],
      [deck, "model Deck @entry { title String -> ‸ }", ["slugify", "DALLE3"], ["String"]],
      [deck, 'model Deck @entry { title String @renderer("‸") }', ["Card"], []],
    ];
    editor.apply({ documentChanges: [{ kind: "create", uri: editor.uri(deck) }] });
    for (const [path, text, offered, absent] of cases) {
      const labels = (await editor.ask("completion", path, text)).map(({ label }) => label);
      assert.deepEqual(
        [offered.filter((label) => !labels.includes(label)), absent.filter((label) => labels.includes(label))],
        [[], []],
        text,
      );
    }
    const item = (await editor.ask("completion", blog, "model Post { a: String { maxL‸ } }")).find(({ label }) => label === "maxLength");
    assert.deepEqual(item.textEdit, {
      range: { start: { line: 0, character: 25 }, end: { line: 0, character: 29 } },
      newText: "maxLength: $1",
    });
  },
);

scenario(
  "hover, definition, references, outline and formatting",
  { [blog]: "", [people]: author, "functions/slugify.ts": "" },
  async (editor) => {
    const text =
      "fn slugify(text: String) => String\nmodel Post { by: Author  when: DateTime? { index }  title: String -> slugify as slug }";
    const at = (word) => text.replace(word, `‸${word}`);
    const hover = async (word) => (await editor.ask("hover", blog, at(word))).contents.value;
    assert.match(await hover("Author"), /interface Author \{\n {2}name: string[^]*Writes \\\*posts\\\*/);
    assert.match(await hover("when"), /when: Date \| null/);
    assert.match(await hover("index"), /filtering/);

    const places = async (method, word, more) =>
      (await editor.ask(method, blog, at(word), more)).map(
        ({ uri, range }) => `${fileURLToPath(uri).slice(editor.root.length + 1)}:${range.start.character}`,
      );
    assert.deepEqual(await places("definition", "Author"), [`${people}:6`]);
    assert.deepEqual(await places("definition", "slugify as"), ["functions/slugify.ts:0", `${blog}:3`]);
    assert.deepEqual(await places("references", "Author", { context: { includeDeclaration: true } }), [`${blog}:17`, `${people}:6`]);

    const outline = await editor.ask("documentSymbol", blog, text);
    assert.deepEqual(
      outline.map(({ name, children }) => [name, ...children.map((child) => child.name)]),
      [["slugify"], ["Post", "by", "when", "title"]],
    );
    assert.equal((await editor.ask("formatting", blog, "model  A{a:Int}"))[0].newText, "model A {\n  a: Int\n}\n");
    assert.deepEqual(await editor.ask("formatting", blog, "model  A{a:}"), []);
  },
);

scenario("a rename reaches expressions and the strings that name a field", { [blog]: "" }, async (editor, quoin) => {
  const schema = (title, marker = "") => `
model Talk @check(${title}.length > 2 || seo.title == "title", "title") @unique("${title}", "event") @title("${title}") {
  ${title}: String${marker}
  slug: Slug { from: "${title}", showIf: !(${title} == null) }
  seo: Seo
  event: Event
}
model Seo @embedded { title: String }
model Event { title: String  talks: Talk[] { inverse: "event", orderBy: "id, -${title}", label: "title" } }`;

  editor.apply(await editor.ask("rename", blog, schema("title").replace("title.length", "‸title.length"), { newName: "name" }));
  assert.equal(editor.read(blog), schema("name", ' { renamedFrom: "title" }'));
  editor.apply(await editor.ask("rename", blog, editor.read(blog).replace("talks:", "‸talks:"), { newName: "sessions" }));
  quoin("check");
});

scenario("a rename and a hover reach the placeholders of a preview path", { [blog]: "" }, async (editor, quoin) => {
  const schema = ({ own = "slug", other = "slug", nested = "seo" }) => {
    const marker = (name, former) => (name === former ? "" : ` { renamedFrom: "${former}" }`);
    return `
model Post @preview("/slug/{${nested}.topic.${other}}/{${own}}?slug={${own}}") {
  ${own}: Slug${marker(own, "slug")}
  ${nested}: Seo${marker(nested, "seo")}
}
model Seo @embedded { topic: Topic }
model Topic {
  ${other}: String${marker(other, "slug")}
}`;
  };
  const rename = async (text, word, newName) => editor.apply(await editor.ask("rename", blog, text.replace(word, `‸${word}`), { newName }));
  const hover = async (word) => (await editor.ask("hover", blog, schema({}).replace(word, `‸${word}`))).contents.value;

  assert.match(await hover("preview"), /path of an entry on your site/);
  assert.match(await hover("topic."), /topic: /);
  await rename(schema({}), "slug: Slug", "handle");
  assert.equal(editor.read(blog), schema({ own: "handle" }));
  await rename(editor.read(blog), "slug}/", "key");
  await rename(editor.read(blog), "seo.", "meta");
  assert.equal(editor.read(blog), schema({ own: "handle", other: "key", nested: "meta" }));
  quoin("check");
});

scenario(
  "renaming in the editor keeps the data, also twice before a sync",
  { [blog]: "model Post { by: Author }", [people]: author, "rows.csv": "name\nAda" },
  async (editor, quoin) => {
    quoin("sync");
    quoin("import", "Author", "rows.csv");
    const rename = async (from, newName) =>
      editor.apply(await editor.ask("rename", people, editor.read(people).replace(from, `‸${from}`), { newName }));
    await rename("name:", "label");
    await rename("label", "fullName");
    await rename("Author", "Writer");
    assert.equal(
      editor.read(people),
      'model Writer @renamedFrom("Author") @description("Writes *posts*") {\n  fullName: String { renamedFrom: "name" }\n}\n',
    );
    assert.equal(editor.read(blog), "model Post { by: Writer }");
    quoin("sync");
    await rename("fullName", "signature");
    quoin("sync");
    assert.equal(JSON.parse(quoin("export", "Writer"))[0].signature, "Ada");

    await assert.rejects(rename("Writer", "Post"), /taken/);
    await assert.rejects(rename("signature", "two words"), /not a name/);
    assert.equal(await editor.ask("prepareRename", people, "model A { a: ‸String }"), null);
  },
);

scenario(
  "quick fixes create a function and a renderer that compile",
  { [deck]: "", "package.json": '{"type":"module"}' },
  async (editor, quoin) => {
    const text =
      'fn shout(text: String) => String\nmodel Deck @entry { title String -> shout as loud  slides Slide[] @itemRenderer("Card") }\nmodel Slide { heading String }';
    for (const word of ["shout as", "Card"]) editor.apply((await editor.ask("codeAction", deck, text.replace(word, `‸${word}`)))[0].edit);
    assert.deepEqual((await editor.type(deck, text)).diagnostics, []);
    assert.match(editor.read("renderers/Card.tsx"), /Streamed<NonNullable<Deck\["slides"\]>\[number\]>/);

    quoin("generate");
    symlinkSync(join(repository, "node_modules"), join(editor.root, "node_modules"));
    const options = [
      "--strict",
      "--noEmit",
      "--skipLibCheck",
      "--jsx",
      "react-jsx",
      "--module",
      "nodenext",
      "functions/shout.ts",
      "renderers/Card.tsx",
    ];
    execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...options], { cwd: editor.root, encoding: "utf8" });

    editor.apply(await editor.ask("rename", deck, text.replace("shout", "‸shout"), { newName: "yell" }));
    assert.match(editor.read("functions/yell.ts"), /export default/);
  },
);

scenario("a malformed message never ends the server", { [blog]: "" }, async (editor) => {
  for (const body of ["{", "[]", "null", '{"method":"textDocument/didOpen","params":7}', '{"method":"x","method":"y"}', "\xff"]) {
    editor.server.stdin.write(`Content-Length: ${body.length}\r\n\r\n${body}`, "latin1");
  }
  editor.server.stdin.write("Content-Length: many\r\n\r\nContent-Length: 99999999999\r\n\r\nnoise");
  await assert.rejects(editor.connection.sendRequest("nonsense", {}), { code: -32601 });
  await assert.rejects(editor.ask("hover", blog, "", { position: "here" }), { code: -32602 });
  assert.equal(await editor.ask("hover", blog, "// \ud83c", { position: { line: 99, character: 99 } }), null);
  assert.equal((await editor.ask("documentSymbol", blog, "model A { a: Int }")).length, 1);
});

for (const example of ["examples/site/laizy/schema.laizy", "examples/site/src/walk.flowform"]) {
  const path = example.slice("examples/site/".length);
  const whole = readFileSync(join(repository, example), "utf8");
  const methods = [
    "completion",
    "hover",
    "definition",
    "references",
    "codeAction",
    "prepareRename",
    "rename",
    "documentSymbol",
    "formatting",
  ];

  scenario(`every request is answered at every position of ${path}, whole and cut off there`, { [path]: whole }, async (editor) => {
    for (let offset = 0; offset <= whole.length; offset++) {
      for (const rest of ["", whole.slice(offset)]) {
        const { at } = await editor.type(path, `${whole.slice(0, offset)}‸${rest}`);
        const answers = await Promise.allSettled(
          methods.map((method) => editor.connection.sendRequest(`textDocument/${method}`, { ...at, newName: "Other" })),
        );
        // Only a rename may be refused.
        const failures = answers.filter(({ reason }, i) => reason && !(methods[i] === "rename" && reason.code === -32803));
        assert.deepEqual(failures, [], `at ${offset}: ${editor.log}`);
      }
    }
  });
}
