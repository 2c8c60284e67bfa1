import { type FieldError, invalidArgument, QuoinError } from "./errors.js";

// These few lines stand in for the DOM's and Node's types, so that the client compiles with either or with neither.
export interface FetchResponse {
  readonly ok: boolean;
  readonly status: number;
  readonly body?: unknown;
  text(): Promise<string>;
}

/* eslint-disable @typescript-eslint/no-explicit-any -- Each fetch has types of its own for these two, and only `any` fits them all. */
/** What the `fetch` option is given. It passes for a `RequestInit`. */
export type FetchRequest = { method: string; headers: Record<string, string>; body?: any; signal?: any };
/* eslint-enable @typescript-eslint/no-explicit-any */

/** As a method's, its parameters may also be annotated with narrower types. */
type Fetch = { fetch(url: string, request: FetchRequest): Promise<FetchResponse> }["fetch"];

export interface ClientOptions {
  /** Where the server is, such as `http://127.0.0.1:3000`. */
  baseUrl: string;
  apiToken: string;
  /** Ignored; Laizy programs pass it. */
  projectId?: string | undefined;
  /** Replaces the global `fetch`, to add caching or tracing. */
  fetch?: Fetch | undefined;
}

export interface RequestOptions {
  /** An `AbortSignal`. */
  signal?: { readonly aborted: boolean } | undefined;
}

export interface Call extends RequestOptions {
  query?: Record<string, string | number | boolean | undefined>;
  headers?: Record<string, string>;
  json?: unknown;
  body?: unknown;
}

/** JSON.stringify writes NaN and invalid dates as null, which would unset a field or match the wrong entries. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, function (this: Record<string, unknown>, key, item: unknown) {
    const original = this[key];
    const number = original instanceof Date ? original.getTime() : original;
    if (typeof number === "number" && !Number.isFinite(number)) {
      throw invalidArgument(`"${key}" is ${String(original)}, which JSON cannot carry.`);
    }
    return item;
  });
}

/** One part of a path. An empty id or ".." would address another route. */
export function segment(id: string): string {
  if (typeof id !== "string" || /^\.{0,2}$/.test(id)) throw invalidArgument(`${JSON.stringify(id)} is not an id.`);
  return encodeURIComponent(id);
}

export class Transport {
  readonly baseUrl: string;
  private readonly send: Fetch;

  constructor(options: ClientOptions) {
    if (typeof options.baseUrl !== "string") throw invalidArgument("baseUrl is missing. Pass the server's address.");
    this.baseUrl = options.baseUrl.replace(/\/+$/, "");
    // The token stays in this closure, so that logging a client does not print it.
    this.send = (url, request) => {
      const fetch = options.fetch ?? (globalThis as unknown as { fetch: Fetch }).fetch;
      if (options.apiToken) request.headers["Authorization"] = `Bearer ${options.apiToken.trim()}`;
      return fetch(url, request);
    };
  }

  async json(method: string, path: string, call: Call = {}): Promise<unknown> {
    const response = await this.open(method, path, call);
    const text = await this.guard(() => response.text(), call);
    try {
      return response.status === 204 ? undefined : JSON.parse(text);
    } catch (cause) {
      const message = `${this.baseUrl} did not answer with JSON. Is it a Quoin server?`;
      throw new QuoinError(message, { code: "bad_response", status: response.status, cause });
    }
  }

  async open(method: string, path: string, call: Call): Promise<FetchResponse> {
    const query = Object.entries(call.query ?? {})
      .flatMap(([name, value]) => (value === undefined ? [] : [`${name}=${encodeURIComponent(value)}`]))
      .join("&");
    const request: FetchRequest = { method, headers: { ...call.headers }, body: call.body, signal: call.signal };
    if (call.json !== undefined) {
      request.body = toJson(call.json);
      request.headers["Content-Type"] = "application/json";
    }

    const response = await this.guard(() => this.send(this.baseUrl + path + (query && `?${query}`), request), call);
    if (!response.ok) throw readProblem(response.status, await this.guard(() => response.text(), call));
    return response;
  }

  async guard<T>(step: () => Promise<T>, options: RequestOptions): Promise<T> {
    try {
      return await step();
    } catch (cause) {
      throw options.signal?.aborted
        ? new QuoinError("The request was aborted.", { code: "aborted", cause })
        : new QuoinError(`Could not reach ${this.baseUrl}. Is the server running?`, { code: "network_error", cause });
    }
  }
}

function readProblem(status: number, text: string): QuoinError {
  let problem: { detail?: string; code?: string; errors?: FieldError[] } | null;
  try {
    problem = JSON.parse(text) as typeof problem;
  } catch {
    // A proxy's error page.
    problem = null;
  }
  const message = problem?.detail ?? `The server answered with status ${String(status)}.`;
  return new QuoinError(message, { status, code: problem?.code ?? "bad_response", errors: problem?.errors ?? [] });
}
