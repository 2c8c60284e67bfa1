import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { build } from "esbuild";

const { outputFiles } = await build({
  stdin: {
    contents: ["client", "codec", "collection", "composing", "errors", "images", "live", "query"]
      .map((name) => `export * from "../src/${name}.ts";`)
      .join("\n"),
    resolveDir: import.meta.dirname,
  },
  bundle: true,
  format: "esm",
  write: false,
  // Stack traces would otherwise spell out the whole data: address.
  footer: { js: "//# sourceURL=runtime.js" },
});

export const { applyPatch, Client, Collection, Connection, imageUrl, keepLive, nextImageLoader, QuoinError, srcSet, toQuery } =
  await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);

/** As the emitter writes them. */
export const shapes = {
  Post: { at: ["$date"], cover: ["$asset"], either: ["$asset", "$date"], blocks: ["Photo", "Event", "Quote"], author: ["Author"] },
  Photo: { content: ["$asset"] },
  Event: { content: ["$date"], parts: ["Event"] },
  Quote: {},
  Author: { constructor: ["$date"] },
};

/** A server that gives one answer after another, and keeps what it was asked. It ends with the test. */
export async function serve(test, ...answers) {
  const requests = [];
  const server = createServer(async (request, response) => {
    requests.push({ line: `${request.method} ${request.url}`, headers: request.headers, body: await text(request) });
    (answers.shift() ?? answer(500, { code: "unexpected_request" }))(response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  test.after(() => server.close().closeAllConnections());

  const baseUrl = `http://127.0.0.1:${server.address().port}`;
  const connection = new Connection({ baseUrl, apiToken: "secret\n" }, shapes);
  return { baseUrl, requests, client: new Client(connection), posts: new Collection(connection, "Post") };
}

export function answer(status, body = "") {
  return (response) => response.writeHead(status).end(typeof body === "string" ? body : JSON.stringify(body));
}

export const hangUp = (response) => response.destroy();
