// Prints the failed tests of an xunit XML report and of a TAP report.
import { readFileSync } from "node:fs";

const mostCharacters = 2000;
const [xunit, tap] = process.argv.slice(2).map((path) => readFileSync(path, "utf8"));

for (const test of xunit.split("<test ").slice(1)) {
  const failure = /<failure.*?<\/failure>/s.exec(test)?.[0];
  if (failure === undefined) continue;
  const name = /\bname="([^"]*)"/.exec(test)?.[1];
  const details = failure.replaceAll(/<\/?(failure|message|stack-trace)[^>]*>|<!\[CDATA\[|\]\]>/g, "\n").trim();
  console.log(`FAILED ${name}\n${details.slice(0, mostCharacters)}\n`);
}
for (const [, name] of tap.matchAll(/^\s*not ok \d+ - (.*)$/gm)) console.log(`FAILED ${name}`);
