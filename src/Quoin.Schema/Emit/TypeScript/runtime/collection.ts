import type { Connection } from "./codec.js";
import { QuoinError } from "./errors.js";
import { type OrderBy, type QueryOptions, toQuery, type Where } from "./query.js";
import type { EntryStatus, Exactly, Include, Result, Select, TypeOf } from "./results.js";
import { type Call, type RequestOptions, segment } from "./transport.js";

type Entry<S, Model> = TypeOf<S, Model, "entry">;

// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- The choice of no field, when an option is left out.
type Nothing = {};

export interface FilterOptions<S, Model> extends RequestOptions {
  where?: Where<Entry<S, Model>> | undefined;
}

export interface ReadOptions<S, Model, Choices, I> extends RequestOptions {
  select?: Exactly<Choices, Entry<S, Model>> | undefined;
  include?: Exactly<I, Include<S, Model>> | undefined;
}

export interface FindOptions<S, Model, Choices, I> extends FilterOptions<S, Model>, ReadOptions<S, Model, Choices, I> {
  /** Oldest first by default. Ties are broken by id. */
  orderBy?: OrderBy<Entry<S, Model>> | undefined;
  /** 50 by default; at most 1,000. */
  limit?: number | undefined;
  offset?: number | undefined;
  /** The `nextCursor` of the page before. */
  cursor?: string | undefined;
}

export interface WriteOptions extends RequestOptions {
  status?: EntryStatus | undefined;
}

export interface Page<T> {
  items: T[];
  nextCursor: string | null;
}

const largestPage = 1000;

/** The entries of one model. `Narrows` says whether `select` shows in the result's type. */
export class Collection<S, Model extends string, Narrows extends boolean = true> {
  private readonly connection: Connection;
  private readonly model: Model;
  private readonly path: string;

  constructor(connection: Connection, model: Model) {
    this.connection = connection;
    this.model = model;
    this.path = `/api/content/${encodeURIComponent(model)}`;
  }

  async findMany<Choices extends Select<Entry<S, Model>> = Nothing, I extends Include<S, Model> | Nothing = Nothing>(
    options: FindOptions<S, Model, Choices, I> = {},
  ): Promise<Result<S, Model, Narrows extends true ? Choices : Nothing, I>[]> {
    return (await this.findPage(options)).items;
  }

  /** Like `findMany`, with the cursor of the next page. */
  async findPage<Choices extends Select<Entry<S, Model>> = Nothing, I extends Include<S, Model> | Nothing = Nothing>(
    options: FindOptions<S, Model, Choices, I> = {},
  ): Promise<Page<Result<S, Model, Narrows extends true ? Choices : Nothing, I>>> {
    const page = (await this.connection.json("GET", this.path, this.toCall(options))) as Page<unknown>;
    return { items: this.connection.decode(page.items, this.model) as never[], nextCursor: page.nextCursor };
  }

  async findFirst<Choices extends Select<Entry<S, Model>> = Nothing, I extends Include<S, Model> | Nothing = Nothing>(
    options: Omit<FindOptions<S, Model, Choices, I>, "limit"> = {},
  ): Promise<Result<S, Model, Narrows extends true ? Choices : Nothing, I> | null> {
    return (await this.findMany<Choices, I>({ ...options, limit: 1 }))[0] ?? null;
  }

  /** Null when there is no such entry, or the token may not see it. */
  async findById<Choices extends Select<Entry<S, Model>> = Nothing, I extends Include<S, Model> | Nothing = Nothing>(
    id: string,
    options: ReadOptions<S, Model, Choices, I> = {},
  ): Promise<Result<S, Model, Narrows extends true ? Choices : Nothing, I> | null> {
    try {
      return await this.request("GET", this.pathOf(id), this.toCall(options));
    } catch (error) {
      if (error instanceof QuoinError && error.code === "entry_not_found") return null;
      throw error;
    }
  }

  /** Walks every matching entry, a page at a time. `limit` is the size of a page. */
  async *iterate<Choices extends Select<Entry<S, Model>> = Nothing, I extends Include<S, Model> | Nothing = Nothing>(
    options: FindOptions<S, Model, Choices, I> = {},
  ): AsyncGenerator<Result<S, Model, Narrows extends true ? Choices : Nothing, I>, void, undefined> {
    const limit = options.limit ?? (options.include ? undefined : largestPage);
    let page = await this.findPage<Choices, I>({ ...options, limit });
    yield* page.items;
    while (page.nextCursor !== null) {
      page = await this.findPage<Choices, I>({ ...options, limit, offset: undefined, cursor: page.nextCursor });
      yield* page.items;
    }
  }

  async count(options: FilterOptions<S, Model> = {}): Promise<number> {
    const call = this.toCall({ where: options.where, signal: options.signal });
    return ((await this.connection.json("GET", `${this.path}/count`, call)) as { count: number }).count;
  }

  /** The new entry is a draft unless `status` says otherwise. */
  async create(data: TypeOf<S, Model, "input">, options: WriteOptions = {}): Promise<Entry<S, Model>> {
    return this.request("POST", this.path, this.toWrite(data, options));
  }

  /** Omitted fields are kept. `null` unsets a field, or sets its default. */
  async update(id: string, data: Partial<TypeOf<S, Model, "input">>, options: WriteOptions = {}): Promise<Entry<S, Model>> {
    return this.request("PATCH", this.pathOf(id), this.toWrite(data, options));
  }

  async delete(id: string, options: RequestOptions = {}): Promise<void> {
    await this.connection.json("DELETE", this.pathOf(id), { signal: options.signal });
  }

  async publish(id: string, options: RequestOptions = {}): Promise<Entry<S, Model>> {
    return this.request("POST", `${this.pathOf(id)}/publish`, { signal: options.signal });
  }

  /** Has the LLM write an entry, which is stored as a draft. */
  async compose(request: string | { prompt: string }, options: RequestOptions = {}): Promise<Entry<S, Model>> {
    const json = typeof request === "string" ? { prompt: request } : request;
    return this.request("POST", `/api/compose/${encodeURIComponent(this.model)}`, { json, signal: options.signal });
  }

  private pathOf(id: string): string {
    return `${this.path}/${segment(id)}`;
  }

  private toCall(options: QueryOptions & RequestOptions): Call {
    return { query: toQuery(options, this.connection, this.model), signal: options.signal };
  }

  private toWrite(data: unknown, options: WriteOptions): Call {
    const json = this.connection.encode(data, this.model) as object;
    return { json: options.status ? { ...json, _status: options.status } : json, signal: options.signal };
  }

  private async request<T>(method: string, path: string, call: Call): Promise<T> {
    return this.connection.decode(await this.connection.json(method, path, call), this.model) as T;
  }
}
