import type { Usage } from "./assets.js";
import type { Connection } from "./codec.js";
import { Composing } from "./composing.js";
import { QuoinError } from "./errors.js";
import { type HistoryOptions, readHistory, type Revision } from "./history.js";
import type { InputWithAssets } from "./included.js";
import type { Loose, Problems, Switch, TableFor, Unfinished, WithProblems } from "./loose.js";
import type { FieldChoices } from "./paths.js";
import { type PathFilter, type PathOrder, toBodyIfLong, toQuery } from "./query.js";
import { decodeRelease, type Release, toTime } from "./releases.js";
import type { CollectionName, EntryStatus, Exactly, Include, Patch, Result, TypeOf } from "./results.js";
import { type Call, type RequestOptions, segment } from "./transport.js";

export type Entry<S, Model> = TypeOf<S, Model, "entry">;

// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- The choice of no field, when an option is left out.
export type Nothing = {};

export interface PreviewOptions<Preview> extends RequestOptions {
  /** `true` reads as if everything were published, and a release's id as if that release were. Entries may then be incomplete. */
  preview?: Switch<Preview, boolean | string> | undefined;
}

export interface FilterOptions<S, Model, Paths extends PropertyKey = never, Preview = false> extends PreviewOptions<Preview> {
  where?: PathFilter<S, Model, Paths> | undefined;
  /** Words to find in the searchable fields. Without `orderBy`, the best matches come first. */
  search?: string | undefined;
}

export interface ReadOptions<S, Model, Choices, I, Preview = false> extends PreviewOptions<Preview> {
  select?: Exactly<Choices, FieldChoices<S, Model>> | undefined;
  include?: Exactly<I, Include<S, Model>> | undefined;
  /** Show unpublished changes. */
  draft?: boolean | undefined;
  /** In Markdown, turn `entry:` links into their `@preview` paths, and assets' paths into full URLs. */
  links?: boolean | undefined;
}

export interface FindOptions<S, Model, Choices, I, Paths extends PropertyKey = never, Terms = never, Preview = false>
  extends FilterOptions<S, Model, Paths, Preview>, ReadOptions<S, Model, Choices, I, Preview> {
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
  incomplete?: false | undefined;
}

export interface IncompleteOptions extends ChangeOptions {
  /** Save a draft whatever it lacks or breaks. The answer has `_problems`. */
  incomplete: true;
}

export interface ScheduleOptions extends ChangeOptions {
  /** A time to come gives a release of this one entry. One that has passed means now, and gives the entry. */
  at: Date | string;
}

export interface UpdateOptions extends WriteOptions {
  /** Keep the fields of a nested value that are left out. Otherwise it is replaced whole. */
  merge?: boolean | undefined;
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

export type AnyWriteOptions = Omit<UpdateOptions, "incomplete"> & { incomplete?: boolean | undefined };

function toChange({ ifMatch, draft, merge, incomplete, signal }: AnyWriteOptions): Call {
  return {
    headers: ifMatch === undefined ? {} : { "If-Match": `"${String(ifMatch)}"` },
    query: { draft: draft ? "true" : undefined, merge: merge ? "true" : undefined, incomplete: incomplete ? "true" : undefined },
    signal,
  };
}

export function toWrite(encoded: unknown, options: AnyWriteOptions): Call {
  return { json: options.status ? { ...(encoded as object), _status: options.status } : encoded, ...toChange(options) };
}

/* eslint-disable @typescript-eslint/unified-signatures -- Programs name the input that has only addresses through `Parameters`. */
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
    const Preview = false,
  >(
    options: FindOptions<S, Model, Choices, I, Paths, Terms, Preview> = {},
  ): Promise<Result<TableFor<S, Preview>, Model, Narrows extends true ? Choices : Nothing, I>[]> {
    return (await this.findPage<Choices, I, Paths, Terms, false, Preview>(options)).items;
  }

  /** Like `findMany`, with the cursor of the next page. */
  async findPage<
    Choices extends FieldChoices<S, Model> = Nothing,
    I extends Include<S, Model> | Nothing = Nothing,
    Paths extends PropertyKey = never,
    Terms extends string = never,
    Total extends boolean = false,
    const Preview = false,
  >(
    options: FindOptions<S, Model, Choices, I, Paths, Terms, Preview> & { total?: Total | undefined } = {},
  ): Promise<
    Page<Result<TableFor<S, Preview>, Model, Narrows extends true ? Choices : Nothing, I>> &
      (Total extends true ? { total: number } : unknown)
  > {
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
    const Preview = false,
  >(
    options: Omit<FindOptions<S, Model, Choices, I, Paths, Terms, Preview>, "limit"> = {},
  ): Promise<Result<TableFor<S, Preview>, Model, Narrows extends true ? Choices : Nothing, I> | null> {
    return (await this.findMany<Choices, I, Paths, Terms, Preview>({ ...options, limit: 1 }))[0] ?? null;
  }

  /** Null when there is no such entry, or the token may not see it. With `incomplete`, it answers as the last incomplete save did. */
  async findById<
    Choices extends FieldChoices<S, Model> = Nothing,
    I extends Include<S, Model> | Nothing = Nothing,
    const Preview = false,
    const Incomplete = false,
  >(
    id: string,
    options: ReadOptions<S, Model, Choices, I, Preview> & { incomplete?: Switch<Incomplete, boolean> | undefined } = {},
  ): Promise<WithProblems<
    Result<TableFor<S, Preview | Incomplete>, Model, Narrows extends true ? Choices : Nothing, I>,
    Incomplete
  > | null> {
    // These words are routes of their own, and an id often comes straight from a page's address.
    if (/^(count|deleted|export|import)$/i.test(id))
      return this.findFirst<Choices, I, never, never, Preview>({ ...options, where: { id } as never }) as never;
    const query = { ...toQuery(options, this.connection, this.model), incomplete: options.incomplete ? "true" : undefined };
    try {
      return await this.request("GET", this.pathOf(id), { query, signal: options.signal });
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
    const Preview = false,
  >(
    options: FindOptions<S, Model, Choices, I, Paths, Terms, Preview> = {},
  ): AsyncGenerator<Result<TableFor<S, Preview>, Model, Narrows extends true ? Choices : Nothing, I>, void, undefined> {
    const limit = options.limit ?? (options.include ? undefined : largestPage);
    let page = await this.findPage<Choices, I, Paths, Terms, false, Preview>({ ...options, limit });
    yield* page.items;
    while (page.nextCursor !== null) {
      page = await this.findPage<Choices, I, Paths, Terms, false, Preview>({
        ...options,
        limit,
        offset: undefined,
        cursor: page.nextCursor,
      });
      yield* page.items;
    }
  }

  async count<Paths extends PropertyKey = never, const Preview = false>(
    options: FilterOptions<S, Model, Paths, Preview> = {},
  ): Promise<number> {
    const { where, search, preview, signal } = options;
    const query = toQuery({ where, search, preview }, this.connection, this.model);
    if (toBodyIfLong(query)) {
      const counting = { where, search, preview, signal, limit: 0, total: true } as const;
      return (await this.findPage<Nothing, Nothing, Paths, never, true, Preview>(counting)).total;
    }
    return ((await this.connection.json("GET", `${this.path}/count`, { query, signal })) as { count: number }).count;
  }

  /** Saves a draft that may be half written. */
  create(data: Unfinished<TypeOf<S, Model, "input">>, options: IncompleteOptions): Promise<Loose<S, Model> & Problems>;
  /** Saves a draft that may be half written, with included assets for addresses. */
  create(data: Unfinished<InputWithAssets<S, Model>>, options: IncompleteOptions): Promise<Loose<S, Model> & Problems>;
  /** The new entry is a draft unless `status` says otherwise. An included asset stands for its address. */
  create(data: InputWithAssets<S, Model>, options?: WriteOptions): Promise<Entry<S, Model>>;
  /** The new entry is a draft unless `status` says otherwise. */
  create(data: TypeOf<S, Model, "input">, options?: WriteOptions): Promise<Entry<S, Model>>;
  async create(data: unknown, options: AnyWriteOptions = {}): Promise<unknown> {
    return this.request("POST", this.path, toWrite(this.connection.encode(data, this.model), options));
  }

  /** Saves unpublished changes that may be half written. Omitted fields are kept. */
  update(
    id: string,
    data: Unfinished<TypeOf<S, Model, "input">>,
    options: IncompleteOptions & Pick<UpdateOptions, "merge">,
  ): Promise<Loose<S, Model> & Problems>;
  /** Omitted fields are kept, inside nested values too. */
  update(id: string, data: Patch<TypeOf<S, Model, "input">>, options: UpdateOptions & { merge: true }): Promise<Entry<S, Model>>;
  /** Saves unpublished changes that may be half written, with included assets for addresses. */
  update(
    id: string,
    data: Unfinished<InputWithAssets<S, Model>>,
    options: IncompleteOptions & Pick<UpdateOptions, "merge">,
  ): Promise<Loose<S, Model> & Problems>;
  /** Omitted fields are kept, and `null` unsets one. An included asset stands for its address. */
  update(id: string, data: Partial<InputWithAssets<S, Model>>, options?: UpdateOptions): Promise<Entry<S, Model>>;
  /** Omitted fields are kept. `null` unsets a field, or sets its default. */
  update(id: string, data: Partial<TypeOf<S, Model, "input">>, options?: UpdateOptions): Promise<Entry<S, Model>>;
  async update(id: string, data: unknown, options: AnyWriteOptions = {}): Promise<unknown> {
    return this.request("PATCH", this.pathOf(id), toWrite(this.connection.encode(data, this.model), options));
  }

  async delete(id: string, options: ChangeOptions = {}): Promise<void> {
    await this.connection.json("DELETE", this.pathOf(id), toChange(options));
  }

  /** Publishes the entry at a time, as it is now. Only an entry has `_rev`. */
  publish(id: string, options: ScheduleOptions): Promise<Release<CollectionName<S>> | Entry<S, Model>>;
  /** Publishes the entry with its unpublished changes. */
  publish(id: string, options?: ChangeOptions & { at?: never }): Promise<Entry<S, Model>>;
  async publish(id: string, options: ChangeOptions = {}): Promise<unknown> {
    return this.nowOrLater(`${this.pathOf(id)}/publish`, options);
  }

  /** Makes a published entry a draft at a time. Only an entry has `_rev`. */
  unpublish(id: string, options: ScheduleOptions): Promise<Release<CollectionName<S>> | Entry<S, Model>>;
  /** Makes a published entry a draft. */
  unpublish(id: string, options?: ChangeOptions & { at?: never }): Promise<Entry<S, Model>>;
  async unpublish(id: string, options: ChangeOptions = {}): Promise<unknown> {
    return this.nowOrLater(`${this.pathOf(id)}/unpublish`, options);
  }

  async discardChanges(id: string, options: ChangeOptions = {}): Promise<void> {
    await this.connection.json("DELETE", this.pathOf(id), toChange({ ...options, draft: true }));
  }

  /** The entries that refer to this one, or link to it in Markdown. */
  async uses(id: string, { signal }: RequestOptions = {}): Promise<Usage<CollectionName<S>>> {
    return (await this.connection.json("GET", `${this.pathOf(id)}/uses`, { signal })) as Usage<CollectionName<S>>;
  }

  /** The entry's history with its incomplete revisions. */
  revisions(id: string, options: HistoryOptions & { incomplete: true }): Promise<Page<Revision<Loose<S, Model>>>>;
  /** The entry's history, newest first. It outlives the entry. */
  revisions(id: string, options?: HistoryOptions & { incomplete?: false }): Promise<Page<Revision<Entry<S, Model>>>>;
  async revisions(id: string, options: HistoryOptions & { incomplete?: boolean } = {}): Promise<unknown> {
    return readHistory(this.connection, this.model, `${this.pathOf(id)}/revisions`, options);
  }

  /** Restores a revision that may be incomplete. Only the restore of an incomplete save has `_problems`. */
  restore(id: string, rev: number, options: IncompleteOptions & Pick<WriteOptions, "draft">): Promise<Loose<S, Model> & Partial<Problems>>;
  /** Writes an earlier revision as a new one. It also brings back a deleted entry. */
  restore(id: string, rev: number, options?: Omit<WriteOptions, "status">): Promise<Entry<S, Model>>;
  async restore(id: string, rev: number, { incomplete, ...options }: AnyWriteOptions = {}): Promise<unknown> {
    const entry = await this.request<Partial<Problems>>("POST", `${this.pathOf(id)}/revisions/${String(rev)}/restore`, toChange(options));
    if (incomplete || !entry._problems?.length) return entry;
    const message = `Revision ${String(rev)} was restored, but as an incomplete draft. Pass "incomplete: true" to get such an entry.`;
    throw new QuoinError(message, { code: "restored_incomplete", status: 200, errors: entry._problems });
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

  private async nowOrLater(path: string, options: ChangeOptions): Promise<unknown> {
    const query = "at" in options ? { at: toTime(options.at) } : {};
    const answer = (await this.connection.json("POST", path, { ...toChange(options), query })) as object;
    return "_rev" in answer ? this.connection.decode(answer, this.model) : decodeRelease(answer);
  }

  private async request<T>(method: string, path: string, call: Call): Promise<T> {
    return this.connection.decode(await this.connection.json(method, path, call), this.model) as T;
  }
}
/* eslint-enable @typescript-eslint/unified-signatures */
