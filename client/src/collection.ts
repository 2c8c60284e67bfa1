import type { Connection } from "./codec.js";
import { Composing } from "./composing.js";
import { QuoinError } from "./errors.js";
import type { FieldChoices } from "./paths.js";
import { type PathFilter, type PathOrder, type QueryOptions, toBodyIfLong, toQuery } from "./query.js";
import type { EntryStatus, Exactly, Include, Patch, Result, TypeOf } from "./results.js";
import { type Call, type RequestOptions, segment } from "./transport.js";

export type Entry<S, Model> = TypeOf<S, Model, "entry">;

// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- The choice of no field, when an option is left out.
export type Nothing = {};

export interface FilterOptions<S, Model, Paths extends PropertyKey = never> extends RequestOptions {
  where?: PathFilter<S, Model, Paths> | undefined;
  /** Words to find in the searchable fields. Without `orderBy`, the best matches come first. */
  search?: string | undefined;
}

export interface ReadOptions<S, Model, Choices, I> extends RequestOptions {
  select?: Exactly<Choices, FieldChoices<S, Model>> | undefined;
  include?: Exactly<I, Include<S, Model>> | undefined;
  /** Show unpublished changes. */
  draft?: boolean | undefined;
}

export interface FindOptions<S, Model, Choices, I, Paths extends PropertyKey = never, Terms = never>
  extends FilterOptions<S, Model, Paths>, ReadOptions<S, Model, Choices, I> {
  /** Oldest first by default. Ties are broken by id. */
  orderBy?: PathOrder<S, Model, Paths, Terms> | undefined;
  /** "natural" sorts text blind to case and accents, with digits by their value. */
  collation?: "natural" | "default" | undefined;
  /** 50 by default; at most 1,000. */
  limit?: number | undefined;
  offset?: number | undefined;
  /** The `nextCursor` of the page before. */
  cursor?: string | undefined;
}

export interface ChangeOptions extends RequestOptions {
  /** The `_rev` that was read. If the entry has changed since, the write fails with status 412. */
  ifMatch?: number | undefined;
}

export interface WriteOptions extends ChangeOptions {
  status?: EntryStatus | undefined;
  /** Keep the changes to a published entry unpublished. */
  draft?: boolean | undefined;
}

export interface UpdateOptions extends WriteOptions {
  /** Keep the fields of a nested value that are left out. Otherwise it is replaced whole. */
  merge?: boolean | undefined;
}

export interface Revision<T> {
  rev: number;
  action: string;
  actor: string;
  at: Date;
  entry: T;
  /** Values that it holds and the schema no longer shows, by their field's name. They are plain JSON. */
  retired?: Record<string, unknown>;
}

export interface ComposeRequest<Input> {
  prompt: string;
  /** The id of an entry to revise. If it is published, it gets unpublished changes. */
  entry?: string | undefined;
  /** The only fields that may change. */
  fields?: readonly Exclude<keyof Input, "$type">[] | undefined;
  /** False to get the value without storing it, for someone to accept first. It then has no system fields. */
  save?: boolean | undefined;
  /** With `save: false`, unsaved values to revise. */
  value?: Partial<Input> | undefined;
}

export interface Page<T> {
  items: T[];
  nextCursor: string | null;
  /** With `draft: true`, the ids of the items that have unpublished changes. */
  unpublished?: string[];
  /** With `total: true`, the number of entries on all pages together. */
  total?: number;
}

const largestPage = 1000;

function toChange({ ifMatch, draft, merge, signal }: UpdateOptions): Call {
  return {
    headers: ifMatch === undefined ? {} : { "If-Match": `"${String(ifMatch)}"` },
    query: { draft: draft ? "true" : undefined, merge: merge ? "true" : undefined },
    signal,
  };
}

export function toWrite(encoded: unknown, options: UpdateOptions): Call {
  return { json: options.status ? { ...(encoded as object), _status: options.status } : encoded, ...toChange(options) };
}

/** The entries of one model. `Narrows` says whether `select` shows in the result's type. */
export class Collection<S, Model extends string, Narrows extends boolean = true> {
  private readonly connection: Connection;
  private readonly model: Model;
  private readonly path: string;
  private readonly queryPath: string;

  constructor(connection: Connection, model: Model) {
    this.connection = connection;
    this.model = model;
    this.path = `/api/content/${encodeURIComponent(model)}`;
    this.queryPath = `/api/query/${encodeURIComponent(model)}`;
  }

  async findMany<
    Choices extends FieldChoices<S, Model> = Nothing,
    I extends Include<S, Model> | Nothing = Nothing,
    Paths extends PropertyKey = never,
    Terms extends string = never,
  >(
    options: FindOptions<S, Model, Choices, I, Paths, Terms> = {},
  ): Promise<Result<S, Model, Narrows extends true ? Choices : Nothing, I>[]> {
    return (await this.findPage<Choices, I, Paths, Terms>(options)).items;
  }

  /** Like `findMany`, with the cursor of the next page. */
  async findPage<
    Choices extends FieldChoices<S, Model> = Nothing,
    I extends Include<S, Model> | Nothing = Nothing,
    Paths extends PropertyKey = never,
    Terms extends string = never,
    Total extends boolean = false,
  >(
    options: FindOptions<S, Model, Choices, I, Paths, Terms> & { total?: Total | undefined } = {},
  ): Promise<Page<Result<S, Model, Narrows extends true ? Choices : Nothing, I>> & (Total extends true ? { total: number } : unknown)> {
    const query = toQuery(options, this.connection, this.model);
    const json = toBodyIfLong(query);
    const { signal } = options;
    const answer = json
      ? this.connection.json("POST", this.queryPath, { json, signal })
      : this.connection.json("GET", this.path, { query, signal });
    const page = (await answer) as Page<unknown>;
    return { ...page, items: this.connection.decode(page.items, this.model) } as never;
  }

  async findFirst<
    Choices extends FieldChoices<S, Model> = Nothing,
    I extends Include<S, Model> | Nothing = Nothing,
    Paths extends PropertyKey = never,
    Terms extends string = never,
  >(
    options: Omit<FindOptions<S, Model, Choices, I, Paths, Terms>, "limit"> = {},
  ): Promise<Result<S, Model, Narrows extends true ? Choices : Nothing, I> | null> {
    return (await this.findMany<Choices, I, Paths, Terms>({ ...options, limit: 1 }))[0] ?? null;
  }

  /** Null when there is no such entry, or the token may not see it. */
  async findById<Choices extends FieldChoices<S, Model> = Nothing, I extends Include<S, Model> | Nothing = Nothing>(
    id: string,
    options: ReadOptions<S, Model, Choices, I> = {},
  ): Promise<Result<S, Model, Narrows extends true ? Choices : Nothing, I> | null> {
    // These words are routes of their own, and an id often comes straight from a page's address.
    if (/^(count|deleted|export|import)$/i.test(id)) return this.findFirst<Choices, I>({ ...options, where: { id } as never });
    try {
      return await this.request("GET", this.pathOf(id), this.toCall(options));
    } catch (error) {
      if (error instanceof QuoinError && error.code === "entry_not_found") return null;
      throw error;
    }
  }

  /** Walks every matching entry, a page at a time. `limit` is the size of a page. */
  async *iterate<
    Choices extends FieldChoices<S, Model> = Nothing,
    I extends Include<S, Model> | Nothing = Nothing,
    Paths extends PropertyKey = never,
    Terms extends string = never,
  >(
    options: FindOptions<S, Model, Choices, I, Paths, Terms> = {},
  ): AsyncGenerator<Result<S, Model, Narrows extends true ? Choices : Nothing, I>, void, undefined> {
    const limit = options.limit ?? (options.include ? undefined : largestPage);
    let page = await this.findPage<Choices, I, Paths, Terms>({ ...options, limit });
    yield* page.items;
    while (page.nextCursor !== null) {
      page = await this.findPage<Choices, I, Paths, Terms>({ ...options, limit, offset: undefined, cursor: page.nextCursor });
      yield* page.items;
    }
  }

  async count<Paths extends PropertyKey = never>({ where, search, signal }: FilterOptions<S, Model, Paths> = {}): Promise<number> {
    const query = toQuery({ where, search }, this.connection, this.model);
    if (toBodyIfLong(query))
      return (await this.findPage<Nothing, Nothing, Paths, never, true>({ where, search, signal, limit: 0, total: true })).total;
    return ((await this.connection.json("GET", `${this.path}/count`, { query, signal })) as { count: number }).count;
  }

  /** The new entry is a draft unless `status` says otherwise. */
  async create(data: TypeOf<S, Model, "input">, options: WriteOptions = {}): Promise<Entry<S, Model>> {
    return this.request("POST", this.path, toWrite(this.connection.encode(data, this.model), options));
  }

  /** Omitted fields are kept, inside nested values too. */
  update(id: string, data: Patch<TypeOf<S, Model, "input">>, options: UpdateOptions & { merge: true }): Promise<Entry<S, Model>>;
  /** Omitted fields are kept. `null` unsets a field, or sets its default. */
  update(id: string, data: Partial<TypeOf<S, Model, "input">>, options?: UpdateOptions): Promise<Entry<S, Model>>;
  async update(id: string, data: unknown, options: UpdateOptions = {}): Promise<Entry<S, Model>> {
    return this.request("PATCH", this.pathOf(id), toWrite(this.connection.encode(data, this.model), options));
  }

  async delete(id: string, options: ChangeOptions = {}): Promise<void> {
    await this.connection.json("DELETE", this.pathOf(id), toChange(options));
  }

  /** Publishes the entry with its unpublished changes. */
  async publish(id: string, options: ChangeOptions = {}): Promise<Entry<S, Model>> {
    return this.request("POST", `${this.pathOf(id)}/publish`, toChange(options));
  }

  async discardChanges(id: string, options: ChangeOptions = {}): Promise<void> {
    await this.connection.json("DELETE", this.pathOf(id), toChange({ ...options, draft: true }));
  }

  /** The entry's history, newest first. It outlives the entry. */
  async revisions(
    id: string,
    options: RequestOptions & { limit?: number; cursor?: string } = {},
  ): Promise<Page<Revision<Entry<S, Model>>>> {
    const page = (await this.connection.json("GET", `${this.pathOf(id)}/revisions`, this.toCall(options))) as Page<Revision<unknown>>;
    const items = page.items.map((item) => ({
      ...item,
      at: new Date(item.at),
      entry: this.connection.decode(item.entry, this.model) as never,
    }));
    return { items, nextCursor: page.nextCursor };
  }

  /** Writes an earlier revision as a new one. It also brings back a deleted entry. */
  async restore(id: string, rev: number, options: Omit<WriteOptions, "status"> = {}): Promise<Entry<S, Model>> {
    return this.request("POST", `${this.pathOf(id)}/revisions/${String(rev)}/restore`, toChange(options));
  }

  /** Has the LLM write a draft. Await the result, or loop over it with `for await` to see the value grow. */
  compose(
    request: string | ComposeRequest<TypeOf<S, Model, "input">>,
    options: RequestOptions = {},
  ): Composing<TypeOf<S, Model, "value">, Entry<S, Model>> {
    const json = typeof request === "string" ? { prompt: request } : request;
    const path = `/api/compose/${encodeURIComponent(this.model)}`;
    return new Composing(this.connection, this.model, { method: "POST", path, json, signal: options.signal });
  }

  /** Follows a job from its start, after a reload say. With `retry`, it runs again what failed. */
  job(job: string, options: RequestOptions & { retry?: boolean } = {}): Composing<TypeOf<S, Model, "value">, Entry<S, Model>> {
    const [method, route] = options.retry ? ["POST", "retry"] : ["GET", "events"];
    return new Composing(this.connection, this.model, { method, path: `/api/jobs/${segment(job)}/${route}`, job, signal: options.signal });
  }

  private pathOf(id: string): string {
    return `${this.path}/${segment(id)}`;
  }

  private toCall(options: QueryOptions & RequestOptions): Call {
    return { query: toQuery(options, this.connection, this.model), signal: options.signal };
  }

  private async request<T>(method: string, path: string, call: Call): Promise<T> {
    return this.connection.decode(await this.connection.json(method, path, call), this.model) as T;
  }
}
