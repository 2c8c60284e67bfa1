import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { QuoinClient } from "../generated/laizy/index.js";
import { renderPage } from "./pages.js";

// A content:read token only ever sees published entries, so the site needs no filter for drafts.
const client = new QuoinClient({ baseUrl: process.env.CONTENT_URL ?? "http://127.0.0.1:3000", apiToken: process.env.CONTENT_TOKEN ?? "" });

const server = createServer((request, response) => {
  renderPage(client, new URL(request.url ?? "/", "http://localhost")).then(
    (page) => response.writeHead(page ? 200 : 404, { "Content-Type": "text/html; charset=utf-8" }).end(page ?? "Not found"),
    (error: unknown) => {
      console.error(error);
      response.writeHead(502).end("The content server did not answer.");
    },
  );
});

server.listen(Number(process.env.PORT ?? 8080), "127.0.0.1", () => {
  console.log(`Tidelines is on http://127.0.0.1:${String((server.address() as AddressInfo).port)}`);
});
