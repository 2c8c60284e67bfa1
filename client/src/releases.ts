import { type FieldError, invalidArgument } from "./errors.js";
import { type Call, type RequestOptions, segment, type Transport } from "./transport.js";

export type ReleaseState = "open" | "scheduled" | "published" | "failed" | "reverted";

export interface ReleaseEntry<Model = string> {
  /** Null if its collection has left the schema. */
  model: Model | null;
  id: string;
  action: "publish" | "unpublish";
  /** The revision that is pinned, so that later edits stay unpublished. Null for "unpublish". */
  rev: number | null;
}

/** A release as a list shows it. */
export interface ListedRelease<Model = string> {
  id: string;
  name: string;
  state: ReleaseState;
  at: Date | null;
  entries: ReleaseEntry<Model>[];
  actor: string;
  createdAt: Date;
  publishedAt: Date | null;
  /** Why it failed. */
  error: { code: string; message: string; errors: FieldError[] } | null;
}

export interface Release<Model = string> extends ListedRelease<Model> {
  /** What would make it fail now, with paths such as `entries[0].slug`. */
  problems: FieldError[];
}

export interface ReleaseInput<Model = string> {
  name: string;
  /** When it goes out. Text must name its zone, and `null` takes a schedule back. */
  at?: Date | string | null | undefined;
  /** `action` is "publish" by default. */
  entries?:
    | readonly (
        ReleaseEntry<Model> | { model: Model; id: string; action?: "publish" | "unpublish" | undefined; rev?: number | undefined }
      )[]
    | undefined;
}

export interface ReleaseFilter extends RequestOptions {
  state?: ReleaseState | undefined;
  /** The id of an entry that the releases hold. */
  entry?: string | undefined;
  limit?: number | undefined;
  cursor?: string | undefined;
}

/** A missing time would publish at once what was meant to wait. */
export function toTime(at: unknown): string {
  if (typeof at === "string" && at !== "") return at;
  if (at instanceof Date && !Number.isNaN(at.getTime())) return at.toISOString();
  throw invalidArgument(`"at" is ${at === "" ? "empty" : String(at)}, which is not a time. Leave it out to act now.`);
}

export function decodeRelease(json: unknown): unknown {
  const release = json as { at: string | null; createdAt: string; publishedAt: string | null };
  const toDate = (time: string | null) => (time ? new Date(time) : null);
  return { ...release, at: toDate(release.at), createdAt: toDate(release.createdAt), publishedAt: toDate(release.publishedAt) };
}

/** Sets of entries that are published or unpublished together, all or none. */
export class Releases<Model = string> {
  private readonly transport: Transport;

  constructor(transport: Transport) {
    this.transport = transport;
  }

  /** Pins each entry's present revision. */
  async create(release: ReleaseInput<Model>, { signal }: RequestOptions = {}): Promise<Release<Model>> {
    return this.request("POST", "", { json: release, signal });
  }

  /** Newest first. */
  async list({ state, entry, limit, cursor, signal }: ReleaseFilter = {}): Promise<{
    items: ListedRelease<Model>[];
    nextCursor: string | null;
  }> {
    const call = { query: { state, entry, limit, cursor }, signal };
    const page = (await this.transport.json("GET", "/api/releases", call)) as { items: unknown[]; nextCursor: string | null };
    return { ...page, items: page.items.map(decodeRelease) as ListedRelease<Model>[] };
  }

  async get(id: string, { signal }: RequestOptions = {}): Promise<Release<Model>> {
    return this.request("GET", `/${segment(id)}`, { signal });
  }

  /** Omitted keys are kept. `repin` takes in the edits made since the entries were added. */
  async update(
    id: string,
    changes: Partial<ReleaseInput<Model>> & { repin?: boolean | undefined },
    { signal }: RequestOptions = {},
  ): Promise<Release<Model>> {
    return this.request("PATCH", `/${segment(id)}`, { json: changes, signal });
  }

  async delete(id: string, { signal }: RequestOptions = {}): Promise<void> {
    await this.transport.json("DELETE", `/api/releases/${segment(id)}`, { signal });
  }

  /** Sends it out now. */
  async publish(id: string, { signal }: RequestOptions = {}): Promise<Release<Model>> {
    return this.request("POST", `/${segment(id)}/publish`, { signal });
  }

  /** Brings back the former statuses and published values. Fails with `changed_since` if any has changed since. */
  async revert(id: string, { signal }: RequestOptions = {}): Promise<Release<Model>> {
    return this.request("POST", `/${segment(id)}/revert`, { signal });
  }

  private async request(method: string, path: string, call: Call): Promise<Release<Model>> {
    return decodeRelease(await this.transport.json(method, `/api/releases${path}`, call)) as Release<Model>;
  }
}
