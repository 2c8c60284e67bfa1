import { isOutage, type QuoinError } from "./errors.js";
import { readEvents } from "./events.js";
import { backoff, platform } from "./platform.js";
import type { Transport } from "./transport.js";

/** `changed`: read the entry again. `removed`: it is gone, or hidden from the token. `reset`: read the model again, or all if it is null. */
export type Change<Model = string> =
  | { position: number; type: "changed" | "removed"; model: Model; id: string }
  | { position: number; type: "reset"; model: Model | null; id: null };

export interface Follower {
  /** A connection is open, and starts after this position. */
  ready(position: number): void;
  /** `before` is the position that the stream had reached. */
  change(change: Change, before: number): void;
  /** The server refused, and no further attempt follows. */
  refused(error: QuoinError): void;
}

/** The server sends a comment every 15 seconds, so this is three that went missing. */
const longestSilence = 45_000;

/** Follows the stream of changes through broken and silent connections, until the function that it returns is called. */
export function followChanges(transport: Transport, after: number | undefined, follower: Follower): () => void {
  let [position, failures, isStopped] = [after, 0, false];
  let timer: unknown;
  let hangUp: () => void;

  const wait = (milliseconds: number, then: () => void) => {
    platform.clearTimeout(timer);
    if (!isStopped) timer = platform.setTimeout(then, milliseconds);
  };

  const listen = async () => {
    const request = new platform.AbortController();
    hangUp = () => request.abort();
    const expectBytes = () => wait(longestSilence, hangUp);
    expectBytes();
    const headers = { Accept: "text/event-stream", ...(position === undefined ? {} : { "Last-Event-ID": String(position) }) };
    const response = await transport.open("GET", "/api/changes", { headers, signal: request.signal });
    await transport.guard(async () => {
      for await (const { name, data } of readEvents(response, expectBytes)) {
        if (isStopped) return;
        const [event, before] = [data as Change, position ?? 0];
        if (name === "ready") {
          [position, failures] = [position ?? event.position, 0];
          follower.ready(position);
        } else if (name === "message") {
          position = event.position;
          follower.change(event, before);
        }
      }
    }, {});
  };

  const stop = () => {
    isStopped = true;
    platform.clearTimeout(timer);
    hangUp();
  };

  const connect = () => {
    const again = () => {
      hangUp();
      wait(backoff(failures++), connect);
    };
    listen().then(again, (error: unknown) => {
      if (isStopped) return;
      if (isOutage(error) || (error as QuoinError).code === "aborted") {
        again();
      } else {
        stop();
        follower.refused(error as QuoinError);
      }
    });
  };

  connect();
  return stop;
}
