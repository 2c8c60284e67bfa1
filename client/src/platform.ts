/** What browsers and Node both have, and ES2020's types lack. */
interface Platform {
  AbortController: new () => { readonly signal: { readonly aborted: boolean }; abort(): void };
  TextDecoder: new () => { decode(bytes: Uint8Array | undefined, options: { stream: boolean }): string };
  setTimeout(callback: () => void, milliseconds: number): unknown;
  clearTimeout(timer: unknown): void;
}

export const platform = globalThis as unknown as Platform;

/** Milliseconds before the next attempt. Chance spreads out the clients that one outage has hit together. */
export function backoff(failures: number): number {
  return Math.min(250 * 2 ** failures, 15_000) * (1 + Math.random());
}
