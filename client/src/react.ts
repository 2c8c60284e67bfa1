"use client";

import { useCallback, useEffect, useMemo, useRef, useState } from "react";
import type { Composing, Streamed } from "./composing.js";
import type { QuoinError } from "./errors.js";
import { keepLive, type LiveState, type Subscribable } from "./live.js";

interface Composable<Request, Value, Result> {
  compose(request: Request): Composing<Value, Result>;
  job(job: string, options?: { retry?: boolean }): Composing<Value, Result>;
}

export interface ComposeState<Value, Result> {
  status: "idle" | "streaming" | "done" | "failed";
  /** The value so far. It stays after a failure, since its text may be whole. */
  value?: Streamed<Value> | undefined;
  result?: Result;
  error?: QuoinError;
  job?: string | undefined;
  /** Each pipe's state, by the JSON Pointer of its output. */
  pipes: Record<string, "running" | "done" | "failed">;
  /** The sample provider wrote it. */
  isPlaceholder?: boolean;
}

export interface ComposeControls<Request> {
  compose: (request: Request) => void;
  /** Shows a job from earlier, whether it has ended or not. */
  follow: (job: string) => void;
  /** Runs again what failed. */
  retry: () => void;
  cancel: () => void;
  reset: () => void;
}

/** `useCompose(client.post)` gives a value that grows as the LLM writes. Unmounting stops following the job, but not the job. */
export function useCompose<Request, Value, Result>(
  collection: Composable<Request, Value, Result>,
): ComposeState<Value, Result> & ComposeControls<Request> {
  const [state, setState] = useState<ComposeState<Value, Result>>({ status: "idle", pipes: {} });
  const latest = useRef<Composing<Value, Result>>(undefined);

  const watch = useCallback(async (composing: Composing<Value, Result>, kept?: Streamed<Value>) => {
    latest.current = composing;
    let next: ComposeState<Value, Result> = { status: "streaming", value: kept, job: composing.job, pipes: {} };
    setState(next);
    try {
      for await (const { event, value } of composing.steps()) {
        if (latest.current !== composing) return;
        let { pipes } = next;
        if (event.event === "pipe") pipes = { ...pipes, [event.path]: event.state };
        if (event.event === "retry") pipes = {};
        next = {
          ...next,
          value: value ?? kept,
          job: composing.job,
          pipes,
          isPlaceholder: event.event === "done" && event.placeholder === true,
        };
        setState(next);
      }
      next = { ...next, status: "done", result: await composing };
    } catch (error) {
      next = { ...next, status: "failed", error: error as QuoinError };
    }
    if (latest.current === composing) setState(next);
  }, []);

  const reset = useCallback(() => {
    latest.current = undefined;
    setState({ status: "idle", pipes: {} });
  }, []);
  useEffect(
    () => () => {
      latest.current = undefined;
    },
    [],
  );

  return {
    ...state,
    compose: useCallback((request) => void watch(collection.compose(request)), [collection, watch]),
    follow: useCallback((job) => void watch(collection.job(job)), [collection, watch]),
    retry: () => {
      if (state.job) void watch(collection.job(state.job, { retry: true }), state.value);
    },
    // A job that has ended meanwhile cannot be cancelled, which is as good.
    cancel: () => void latest.current?.cancel().catch(() => undefined),
    reset,
  };
}

/** `NoInfer`, which TypeScript has only from 5.4. */
type Uninferred<T> = [T][T extends unknown ? 0 : never];

/**
 * `useLive(client, () => client.post.findMany({ search }), [search])` reads again whenever content changes, and starts anew when `deps` do.
 * With `models`, only their changes count, so name the included ones too.
 */
export function useLive<Data, Model extends string>(
  client: Subscribable<Model>,
  read: () => PromiseLike<Data>,
  deps: readonly unknown[] = [],
  { models }: { models?: readonly Uninferred<Model>[] | undefined } = {},
): LiveState<Data> {
  const query = useMemo(() => ({ client, read, models }), [client, JSON.stringify(models), ...deps]);
  const [shown, setShown] = useState<{ query: object; state: LiveState<Data> }>();
  useEffect(() => keepLive(query.client, query.read, query.models, (state) => setShown({ query, state })), [query]);
  return shown?.query === query ? shown.state : { data: undefined, error: undefined, isLoading: true };
}
