import type { Connection } from "./codec.js";
import { QuoinError } from "./errors.js";
import { readEvents } from "./events.js";
import { platform } from "./platform.js";
import { type Call, type RequestOptions, segment } from "./transport.js";

/** A value while it is being written: any field may still be missing, and text may be cut short. `$type` is always there. */
export type Streamed<T> = T extends Date
  ? T
  : T extends readonly (infer Item)[]
    ? Streamed<Item>[]
    : T extends object
      ? { [K in keyof T as K extends "$type" ? K : never]: T[K] } & { [K in keyof T as K extends "$type" ? never : K]?: Streamed<T[K]> }
      : T;

export type ComposeEvent =
  | { event: "job"; id: string }
  | { event: "patch"; op: "set" | "append"; path: string; value: unknown }
  | { event: "pipe"; path: string; state: "running" | "done" | "failed" }
  | { event: "retry"; reason: string }
  | { event: "done"; value: unknown; usage: { inputTokens: number; outputTokens: number; totalTokens: number }; placeholder?: true }
  | { event: "error"; code: string; message: string };

const mostReconnections = 8;

/** The value after one patch. What the patch does not touch is shared with the value before, which is left as it was. */
export function applyPatch(value: unknown, patch: { op: "set" | "append"; path: string; value: unknown }): unknown {
  const apply = (inner: unknown, [key, ...rest]: string[]): unknown => {
    if (key === undefined) return patch.op === "append" ? (inner as string) + (patch.value as string) : patch.value;
    if (!Array.isArray(inner)) return { ...(inner as object), [key]: apply((inner as Record<string, unknown>)[key], rest) };
    const items = (inner as unknown[]).slice();
    items[Number(key)] = apply(items[Number(key)], rest);
    return items;
  };
  const keys = patch.path.split("/").map((key) => key.replace(/~1/g, "/").replace(/~0/g, "~"));
  return apply(value, keys.slice(1));
}

/**
 * A compose that is under way. Await it for the result, or loop over it with `for await` to see the value grow. The
 * job runs on the server, so a broken connection is resumed, and only `cancel` ends it.
 */
export class Composing<Value, Result> implements Promise<Result>, AsyncIterable<Streamed<Value>> {
  readonly [Symbol.toStringTag] = "Composing";
  private readonly connection: Connection;
  private readonly model: string;
  private readonly seen: ComposeEvent[] = [];
  private readonly result: Promise<Result>;
  private listeners: (() => void)[] = [];
  private hasEnded = false;
  private knownJob: string | undefined;

  constructor(connection: Connection, model: string, start: { method: string; path: string; job?: string } & Call) {
    this.connection = connection;
    this.model = model;
    this.knownJob = start.job;
    this.result = this.follow(start).finally(() => {
      this.hasEnded = true;
      this.wake();
    });
    // Someone who only iterates hears of a failure there.
    this.result.catch(() => undefined);
  }

  /** The job's id, once the server has named it. */
  get job(): string | undefined {
    return this.knownJob;
  }

  then<A = Result, B = never>(
    onDone?: ((result: Result) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    return this.result.then(onDone, onError);
  }

  catch<B = never>(onError?: ((error: unknown) => B | PromiseLike<B>) | null): Promise<Result | B> {
    return this.result.catch(onError);
  }

  finally(onEnd?: (() => void) | null): Promise<Result> {
    return this.result.finally(onEnd);
  }

  /** The value after each patch, and last of all the result. */
  async *[Symbol.asyncIterator](): AsyncGenerator<Streamed<Value>, void, undefined> {
    for await (const { event, value } of this.steps()) {
      if (event.event === "patch" || event.event === "done") yield value as Streamed<Value>;
    }
  }

  /** Every event, with the value as it stands after it. */
  async *steps(): AsyncGenerator<{ event: ComposeEvent; value: Streamed<Value> | undefined }, void, undefined> {
    const decoded = new WeakMap<object, unknown>();
    let value: unknown;
    for (let next = 0; next < this.seen.length || !this.hasEnded;) {
      const event = this.seen[next];
      if (event === undefined) {
        await new Promise<void>((resolve) => this.listeners.push(resolve));
        continue;
      }
      next++;
      if (event.event === "patch") value = applyPatch(value, event);
      else if (event.event === "retry" || event.event === "done") value = event.event === "done" ? event.value : undefined;
      yield { event, value: this.connection.decode(value, this.model, decoded) as Streamed<Value> | undefined };
    }
    await this.result;
  }

  async cancel(): Promise<void> {
    for await (const { event } of this.steps()) {
      if (event.event === "job" || this.knownJob) break;
    }
    await this.connection.json("POST", `/api/jobs/${segment(this.knownJob ?? "")}/cancel`);
  }

  private wake(): void {
    const listeners = this.listeners;
    this.listeners = [];
    for (const listener of listeners) listener();
  }

  private async follow(start: { method: string; path: string } & Call): Promise<Result> {
    const options: RequestOptions = { signal: start.signal };
    let lastId = "0";
    for (let failures = 0, request = start; ;) {
      try {
        const response = await this.connection.open(request.method, request.path, { ...request, headers: { Accept: "text/event-stream" } });
        await this.connection.guard(async () => {
          for await (const { id, name, data } of readEvents(response)) {
            const event = { event: name, ...(data as object) } as ComposeEvent;
            [lastId, failures] = [id ?? lastId, 0];
            if (event.event === "job") this.knownJob = event.id;
            this.seen.push(event);
            this.wake();
          }
        }, options);
      } catch (error) {
        const isBroken = error instanceof QuoinError && (error.code === "network_error" || error.status >= 502);
        if (!isBroken || !this.knownJob || failures >= mostReconnections) throw error;
      }

      const last = this.seen[this.seen.length - 1];
      if (last?.event === "done") return this.connection.decode(last.value, this.model) as Result;
      if (last?.event === "error")
        throw Object.assign(new QuoinError(last.message, { code: last.code, status: 502 }), { job: this.knownJob });
      if (!this.knownJob || failures >= mostReconnections)
        throw new QuoinError("The server ended the stream early.", { code: "network_error" });

      await new Promise<void>((resolve) => platform.setTimeout(resolve, Math.min(250 * 2 ** failures++, 5000)));
      request = { method: "GET", path: `/api/jobs/${segment(this.knownJob)}/events`, query: { after: lastId }, ...options };
    }
  }
}
