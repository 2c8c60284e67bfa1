import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { startProject } from "../../studio/tests/support/project.js";
import { median, peer, report, run, withDatabases } from "./tools.js";

const turns = 21;
const files = { "laizy/schema.laizy": "model Post { cover: Image }" };

/** Twelve megapixels with detail at several scales, so that it is about as hard to compress as a photo. */
async function makePhoto(sharp) {
  const noise = (shrink, sigma) =>
    sharp({ create: { width: 4000 / shrink, height: 3000 / shrink, channels: 3, noise: { type: "gaussian", mean: 128, sigma } } })
      .png({ compressionLevel: 0 })
      .toBuffer()
      .then((small) => sharp(small).resize(4000, 3000).png({ compressionLevel: 0 }).toBuffer());
  const layers = [await noise(20, 20), await noise(2, 8)].map((input) => ({ input, blend: "overlay" }));
  return sharp(await noise(200, 60))
    .composite(layers)
    .jpeg({ quality: 92 })
    .toBuffer();
}

async function timed(action) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

async function download(url, status = 200) {
  const response = await fetch(url);
  assert.equal(response.status, status);
  return Buffer.from(await response.arrayBuffer());
}

/** The resident memory of a process and its children, with what they share counted for each. */
function residentMiB(pid) {
  const children = readdirSync(`/proc/${pid}/task`).flatMap((task) =>
    readFileSync(`/proc/${pid}/task/${task}/children`, "utf8").split(" "),
  );
  const own = Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) / 1024;
  return children.filter(Boolean).reduce((sum, child) => sum + residentMiB(child), own);
}

/** Each turn asks for another width, so that nothing comes from the cache. sharp runs in this process, with its default and with a thread a core. */
async function timeResizing(sharp, photo, url) {
  const bySharp = (width, threads) => {
    sharp.concurrency(threads);
    return sharp(photo).rotate().resize(width).webp({ quality: 80 }).toBuffer();
  };
  const times = { Quoin: [], "sharp on one thread": [], "sharp on all": [] };
  for (let width = 790; width < 790 + turns; width++) {
    times.Quoin.push(await timed(() => download(`${url}?w=${width}&format=webp`)));
    times["sharp on one thread"].push(await timed(() => bySharp(width, 1)));
    times["sharp on all"].push(await timed(() => bySharp(width, 0)));
  }
  return Object.fromEntries(Object.entries(times).map(([name, figures]) => [name, median(figures)]));
}

function timeServing(urls) {
  const perSecond = (url) => {
    const output = run("wrk", ["-t1", "-c32", "-d3s", url]);
    assert.doesNotMatch(output, /Non-2xx/);
    return Number(/Requests\/sec:\s*([\d.]+)/.exec(output)[1]);
  };
  const [, ...rounds] = Array.from({ length: 4 }, () => Object.values(urls).map(perSecond));
  return Object.fromEntries(Object.keys(urls).map((name, i) => [name, median(rounds.map((round) => round[i]))]));
}

async function timeRefusals(sharp, photo, upload) {
  const huge = await sharp(photo).resize(16).jpeg().toBuffer();
  const sides = huge.indexOf(Buffer.from([0xff, 0xc0])) + 5;
  huge.writeUInt16BE(50_000, sides);
  huge.writeUInt16BE(50_000, sides + 2);
  const refuse = (content) => timed(async () => download(`${await upload(content, "bad.jpg")}?w=800`, 422));
  return { "50,000 a side": await refuse(huge), cut: await refuse(photo.subarray(0, photo.length / 2)) };
}

export async function media() {
  const sharp = createRequire(join(peer("pictures"), "package.json"))("sharp");
  sharp.cache(false);
  const photo = await makePhoto(sharp);
  await withDatabases(1, async (engines) => {
    for (const [engine, [database]] of engines) {
      const project = await startProject({ command: "serve", files, env: { QUOIN_DATABASE: database } });
      const headers = { Authorization: `Bearer ${project.run(["token", "create", "--scope", "content:write"]).trim()}` };
      const upload = async (body, filename) => {
        const response = await fetch(`${project.url}/api/assets?filename=${filename}`, { method: "POST", headers, body });
        return project.url + (await response.json()).url;
      };
      try {
        const url = await upload(photo, "photo.jpg");
        const atOnce = await timed(() => Promise.all(Array.from({ length: 20 }, (_, i) => download(`${url}?w=${820 + i}&format=webp`))));
        report(`20 new variants at once on ${engine}`, { ms: atOnce, "peak MiB in all": residentMiB(project.pid) });
        report(`A JPEG of ${photo.length >> 10} KB to a WebP of 800 pixels on ${engine}, in ms`, await timeResizing(sharp, photo, url));

        const variant = `${url}?w=800&format=webp`;
        const bytes = await download(variant);
        report(
          `Answers of ${bytes.length >> 10} KB a second on ${engine}`,
          timeServing({ variant, original: await upload(bytes, "same.webp") }),
        );
        report(`An upload and the refusal of its variant on ${engine}, in ms`, await timeRefusals(sharp, photo, upload));
      } finally {
        await project.stop();
      }
    }
  });
}
