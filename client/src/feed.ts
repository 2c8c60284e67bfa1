import { type Change, followChanges } from "./changes.js";
import { invalidArgument, type QuoinError } from "./errors.js";
import type { Transport } from "./transport.js";

export interface SubscribeOptions<Model = string> {
  /** Only changes to these models, and the resets of everything. */
  models?: readonly Model[] | undefined;
  /** A position from `$changes` or from a change. What has happened since comes first. */
  after?: number | undefined;
  /** An `AbortSignal` that unsubscribes. */
  signal?:
    | {
        readonly aborted: boolean;
        addEventListener(type: "abort", listener: () => void): void;
        removeEventListener(type: "abort", listener: () => void): void;
      }
    | undefined;
  /** Called once, when the subscription has its starting position. A read that begins then misses no change. */
  onReady?: ((position: number) => void) | undefined;
  /** The server refused, and the subscription has ended. Without this, the error is an unhandled rejection. */
  onError?: ((error: QuoinError) => void) | undefined;
}

interface Subscriber {
  readonly listener: (change: Change) => void;
  readonly options: SubscribeOptions;
  readonly unsubscribe: () => void;
  /** It has heard everything up to here. */
  position: number | undefined;
  isReady: boolean;
}

/** One subscriber's failure must neither reach the others nor pass for a broken connection. */
function isolated(call: () => void): void {
  try {
    call();
  } catch (error) {
    void Promise.resolve().then(() => {
      throw error;
    });
  }
}

/** What a step of the stream, from `before` to `change`, means to a subscriber who has heard everything up to `heard`. */
function newsFor(heard: number, change: Change, before: number): Change | undefined {
  // Only a reset leads backwards, from a position that the server does not know.
  if (change.type === "reset" && change.position <= before) return change;
  if (change.position <= heard) return undefined;
  // The server checks only the position that the stream began at. One that the stream steps over is just as unknown.
  return before < heard ? { position: change.position, type: "reset", model: null, id: null } : change;
}

/** Shares one stream of changes among a client's subscribers, since a browser allows few connections to a host. */
export class Feed {
  private readonly transport: Transport;
  private readonly subscribers = new Set<Subscriber>();
  private stream: { position: number | undefined; isReady: boolean; stop: () => void } | undefined;

  constructor(transport: Transport) {
    this.transport = transport;
  }

  subscribe(listener: (change: Change) => void, options: SubscribeOptions): () => void {
    const { after, signal } = options;
    if (after !== undefined && !(Number.isSafeInteger(after) && after >= 0)) throw invalidArgument(`${after} is not a position.`);

    const unsubscribe = () => {
      signal?.removeEventListener("abort", unsubscribe);
      this.subscribers.delete(subscriber);
      this.adjustSoon();
    };
    const subscriber: Subscriber = { listener, options, unsubscribe, position: after, isReady: false };
    if (signal?.aborted) return unsubscribe;
    signal?.addEventListener("abort", unsubscribe);
    this.subscribers.add(subscriber);
    if (after !== undefined && after < (this.stream?.position ?? Infinity)) this.close();
    this.adjustSoon();
    return unsubscribe;
  }

  /** Not at once, so that the connection outlives an effect that React cleans up and runs again. */
  private adjustSoon(): void {
    void Promise.resolve().then(() => {
      if (this.subscribers.size === 0) this.close();
      else if (this.stream) this.welcome();
      else this.open();
    });
  }

  private close(): void {
    this.stream?.stop();
    this.stream = undefined;
  }

  /** Starts from the subscriber who is furthest behind. The others skip what they have heard. */
  private open(): void {
    const positions = Array.from(this.subscribers).flatMap(({ position }) => position ?? []);
    const after = positions.length > 0 ? Math.min(...positions) : undefined;
    const stop = followChanges(this.transport, after, {
      ready: (position) => {
        [stream.position, stream.isReady] = [position, true];
        this.welcome();
      },
      change: (change, before) => {
        this.welcome();
        stream.position = change.position;
        this.deliver(change, before);
      },
      refused: (error) => this.end(error),
    });
    const stream = { position: after, isReady: false, stop };
    this.stream = stream;
  }

  private welcome(): void {
    for (const subscriber of this.subscribers) {
      const { stream } = this;
      if (subscriber.isReady || !stream?.isReady || stream.position === undefined) continue;
      const position = (subscriber.position ??= stream.position);
      subscriber.isReady = true;
      isolated(() => subscriber.options.onReady?.(position));
    }
  }

  private deliver(change: Change, before: number): void {
    for (const subscriber of this.subscribers) {
      const news = subscriber.isReady ? newsFor(subscriber.position ?? before, change, before) : undefined;
      if (!news) continue;
      subscriber.position = news.position;
      const { models } = subscriber.options;
      if (!models || news.model === null || models.includes(news.model)) isolated(() => subscriber.listener(news));
    }
  }

  private end(error: QuoinError): void {
    this.close();
    for (const { options, unsubscribe } of Array.from(this.subscribers)) {
      unsubscribe();
      isolated(() => {
        if (!options.onError) throw error;
        options.onError(error);
      });
    }
  }
}
