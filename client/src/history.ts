import type { Connection } from "./codec.js";
import type { RequestOptions } from "./transport.js";

export interface Revision<T> {
  rev: number;
  action: string;
  actor: string;
  at: Date;
  entry: T;
  /** Values that it holds and the schema no longer shows, by their field's name. They are plain JSON. */
  retired?: Record<string, unknown>;
  /** Its entry has problems. Such revisions come only on request. */
  incomplete?: true;
}

export interface HistoryOptions extends RequestOptions {
  limit?: number;
  cursor?: string;
}

interface History {
  items: Revision<unknown>[];
  nextCursor: string | null;
}

/** A page of revisions. Where incomplete ones are left out, older ones take their places. */
export async function readHistory(
  connection: Connection,
  model: string,
  path: string,
  options: HistoryOptions & { incomplete?: boolean | undefined },
): Promise<History> {
  const items: Revision<unknown>[] = [];
  for (let { limit, cursor } = options; ;) {
    const page = (await connection.json("GET", path, { query: { limit, cursor }, signal: options.signal })) as History;
    const shown = page.items.filter((item) => options.incomplete || !item.incomplete);
    items.push(...shown.map((item) => ({ ...item, at: new Date(item.at), entry: connection.decode(item.entry, model) })));
    limit = page.items.length - shown.length;
    if (limit === 0 || page.nextCursor === null) return { items, nextCursor: page.nextCursor };
    cursor = page.nextCursor;
  }
}
