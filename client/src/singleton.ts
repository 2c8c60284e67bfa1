import type { Connection } from "./codec.js";
import {
  type AnyWriteOptions,
  Collection,
  type Entry,
  type IncompleteOptions,
  type Nothing,
  type ReadOptions,
  toWrite,
  type UpdateOptions,
} from "./collection.js";
import { QuoinError } from "./errors.js";
import type { InputWithAssets } from "./included.js";
import type { Loose, Problems, Switch, TableFor, Unfinished, WithProblems } from "./loose.js";
import type { FieldChoices } from "./paths.js";
import { toQuery } from "./query.js";
import type { Include, Patch, Result, TypeOf } from "./results.js";

/* eslint-disable @typescript-eslint/unified-signatures -- Programs name the input that has only addresses through `Parameters`. */
/** The one entry of a `@singleton`. */
export class Singleton<S, Model extends string, Narrows extends boolean = true> {
  /** For what takes the entry's id: its history, publishing, deleting and composing. */
  readonly collection: Collection<S, Model, Narrows>;
  private readonly connection: Connection;
  private readonly model: Model;
  private readonly path: string;

  constructor(connection: Connection, model: Model) {
    this.collection = new Collection(connection, model);
    this.connection = connection;
    this.model = model;
    this.path = `/api/singletons/${encodeURIComponent(model)}`;
  }

  /** Null until it is written, and while the token may not see it. With `incomplete`, it answers as the last incomplete save did. */
  async get<
    Choices extends FieldChoices<S, Model> = Nothing,
    I extends Include<S, Model> | Nothing = Nothing,
    const Preview = false,
    const Incomplete = false,
  >(
    options: ReadOptions<S, Model, Choices, I, Preview> & { incomplete?: Switch<Incomplete, boolean> | undefined } = {},
  ): Promise<WithProblems<
    Result<TableFor<S, Preview | Incomplete>, Model, Narrows extends true ? Choices : Nothing, I>,
    Incomplete
  > | null> {
    const query = { ...toQuery(options, this.connection, this.model), incomplete: options.incomplete ? "true" : undefined };
    const call = { query, signal: options.signal };
    try {
      return this.connection.decode(await this.connection.json("GET", this.path, call), this.model) as never;
    } catch (error) {
      if (error instanceof QuoinError && error.code === "entry_not_found") return null;
      throw error;
    }
  }

  /** Saves a draft, or unpublished changes, that may be half written. Omitted fields are kept. */
  update(
    data: Unfinished<TypeOf<S, Model, "input">>,
    options: IncompleteOptions & Pick<UpdateOptions, "merge">,
  ): Promise<Loose<S, Model> & Problems>;
  /** Omitted fields are kept, inside nested values too. */
  update(data: Patch<TypeOf<S, Model, "input">>, options: UpdateOptions & { merge: true }): Promise<Entry<S, Model>>;
  /** Saves what may be half written, with included assets for addresses. */
  update(
    data: Unfinished<InputWithAssets<S, Model>>,
    options: IncompleteOptions & Pick<UpdateOptions, "merge">,
  ): Promise<Loose<S, Model> & Problems>;
  /** Omitted fields are kept, and the first update creates the entry. An included asset stands for its address. */
  update(data: Partial<InputWithAssets<S, Model>>, options?: UpdateOptions): Promise<Entry<S, Model>>;
  /** Omitted fields are kept. The first update creates the entry, as a draft unless `status` says otherwise. */
  update(data: Partial<TypeOf<S, Model, "input">>, options?: UpdateOptions): Promise<Entry<S, Model>>;
  async update(data: unknown, options: AnyWriteOptions = {}): Promise<unknown> {
    const written = await this.connection.json("PATCH", this.path, toWrite(this.connection.encode(data, this.model), options));
    return this.connection.decode(written, this.model);
  }
}
/* eslint-enable @typescript-eslint/unified-signatures */
