import { Connection } from "../../../client/src/codec";
import { Collection } from "../../../client/src/collection";
import { QuoinError } from "../../../client/src/errors";
import type { Call } from "../../../client/src/transport";
import type { Entry, Values } from "../schema/types";
import { baseUrl } from "./base";

export { isPlainObject } from "../../../client/src/codec";
export { useCompose } from "../../../client/src/react";
export { QuoinError };

/** The generated client's own transport. With no shapes it leaves dates and asset paths as they are stored. */
const connection = new Connection(
  {
    baseUrl,
    apiToken: "",
    fetch: (url, request: RequestInit) => {
      const headers = new Headers(request.headers);
      headers.set("X-Quoin-Csrf", "1");
      return fetch(url, { ...request, headers });
    },
  },
  {},
);

export function send<T = unknown>(method: string, path: string, call?: Call): Promise<T> {
  return connection.json(method, path, call) as Promise<T>;
}

/** A template tag that escapes what it is given: path`/api/content/${model}`. */
export function path(texts: TemplateStringsArray, ...parts: (string | number)[]): string {
  return String.raw(texts, ...parts.map(encodeURIComponent));
}

export function collectionOf(model: string) {
  return new Collection<Record<string, { entry: Entry; input: Values; value: Values }>, string>(connection, model);
}

export function statusOf(error: unknown): number | undefined {
  return error instanceof QuoinError ? error.status : undefined;
}
