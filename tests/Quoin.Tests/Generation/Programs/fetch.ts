// Compiled and never run, with the DOM's types and with Node's: the ways to write the `fetch` option.
import type { ClientOptions } from "./generated/laizy/index.js";

export const ways: ClientOptions["fetch"][] = [
  undefined,
  fetch,
  (url, request) => fetch(url, request),
  (url, request) => fetch(url, { ...request, keepalive: true }),
  (url, request) => fetch(url, { ...request, headers: { ...request.headers, "X-Method": request.method } }),
  (url, request) => fetch(new Request(url, request)),
  (url, request: RequestInit) => fetch(url, request),
  (url, request: RequestInit & { next?: { revalidate: number } }) => fetch(url, request),
  (url, request: { method: string; headers: Record<string, string>; body?: string }) => fetch(url, request),
  (url, request: { method: "GET" | "POST"; headers: Record<string, string>; body: string }) => fetch(url, request),
  (url, request: Record<string, unknown>) => fetch(url, request),
  (url, request: never) => fetch(url, request),
  (...given: Parameters<typeof fetch>) => fetch(...given),
  // @ts-expect-error -- A request has no such property.
  (url, request) => fetch(url, { method: request.verb }),
];
