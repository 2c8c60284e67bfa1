import { isOutage, type QuoinError } from "./errors.js";
import type { SubscribeOptions } from "./feed.js";
import { backoff, platform } from "./platform.js";

export interface Subscribable<Model> {
  $subscribe(listener: () => void, options?: SubscribeOptions<Model>): () => void;
}

export interface LiveState<Data> {
  /** The latest answer. It stays after a failure. */
  data: Data | undefined;
  /** Why the latest read failed, or why changes are no longer followed. */
  error: Error | undefined;
  /** The first read has not ended yet. */
  isLoading: boolean;
}

/** Milliseconds for which a burst of changes gathers before one read. */
const gathering = 50;

/** Reads now and after every change, until the function that it returns is called. Reads never overlap, so answers come in order. */
export function keepLive<Data, Model>(
  client: Subscribable<Model>,
  read: () => PromiseLike<Data>,
  models: readonly Model[] | undefined,
  show: (state: LiveState<Data>) => void,
): () => void {
  let state: LiveState<Data> = { data: undefined, error: undefined, isLoading: true };
  let [isBusy, isStale, isStopped, failures] = [false, false, false, 0];
  let refusal: QuoinError | undefined;
  let timer: unknown;

  const update = (changes: Partial<LiveState<Data>>) => {
    state = { ...state, ...changes };
    if (!isStopped) show({ ...state, error: state.error ?? refusal });
  };

  const readAfter = (milliseconds: number) => {
    isBusy = true;
    if (!isStopped) timer = platform.setTimeout(() => void readNow(), milliseconds);
  };

  const readNow = async () => {
    isStale = false;
    try {
      update({ data: await read(), error: undefined, isLoading: false });
      failures = 0;
    } catch (error) {
      update({ error: error as Error, isLoading: false });
      // No later change may come to make up for the one that this read was for.
      if (isOutage(error)) {
        readAfter(backoff(failures++));
        return;
      }
    }
    isBusy = false;
    catchUp();
  };

  const catchUp = () => {
    if (isStale && !isBusy) readAfter(gathering);
  };

  const invalidate = () => {
    isStale = true;
    catchUp();
  };

  // The first read does not wait for the stream, which a proxy may hold back. One that began too early is repeated.
  readAfter(0);
  const unsubscribe = client.$subscribe(invalidate, {
    models,
    onReady: invalidate,
    onError: (error) => {
      refusal = error;
      update({});
    },
  });

  return () => {
    isStopped = true;
    platform.clearTimeout(timer);
    unsubscribe();
  };
}
