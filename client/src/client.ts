import { type Connection, isPlainObject } from "./codec.js";
import type { EntryStatus, Patch, TypeOf } from "./results.js";
import type { RequestOptions } from "./transport.js";

export interface Asset {
  name: string;
  /** A full URL, which can be written to an Image or File field as it is. */
  url: string;
  filename: string;
  contentType: string;
  size: number;
}

/** The entry that an earlier operation of the batch creates under this `ref`. */
interface BatchReference {
  $ref: string;
}

type WithReferences<T> = T extends string
  ? T | (string extends T ? BatchReference : never)
  : T extends Date
    ? T
    : { [K in keyof T]: WithReferences<T[K]> };

type BatchData<S, Model> = WithReferences<TypeOf<S, Model, "input">> & { _status?: EntryStatus };

export type BatchOperation<S> = {
  [Model in keyof S]: S[Model] extends { entry: unknown }
    ? { model: Model } & (
        | { op: "create"; data: BatchData<S, Model>; ref?: string }
        | { op: "update"; id: string | BatchReference; data: Partial<BatchData<S, Model>>; draft?: boolean; ifMatch?: number }
        | { op: "update"; id: string | BatchReference; data: Patch<BatchData<S, Model>>; merge: true; draft?: boolean; ifMatch?: number }
        | { op: "publish" | "delete"; id: string | BatchReference; ifMatch?: number }
      )
    : never;
}[keyof S];

type BatchResults<S, Operations> = {
  -readonly [I in keyof Operations]: Operations[I] extends { op: "delete" }
    ? null
    : Operations[I] extends { model: infer Model }
      ? TypeOf<S, Model, "entry">
      : never;
};

/** What a client has besides its collections. No model's name starts with "$". */
export class Client<S> {
  readonly $connection: Connection;

  constructor(connection: Connection) {
    this.$connection = connection;
  }

  /** Writes all of the operations or none, and gives each one's entry. */
  async $batch<const Operations extends readonly BatchOperation<S>[]>(
    operations: Operations,
    options: RequestOptions = {},
  ): Promise<BatchResults<S, Operations>> {
    const given = operations as readonly unknown[] as readonly { model: string; data?: unknown }[];
    const encoded = given.map((operation) =>
      isPlainObject(operation.data) ? { ...operation, data: this.$connection.encode(operation.data, operation.model) } : operation,
    );
    const call = { json: { operations: encoded }, signal: options.signal };
    const { results } = (await this.$connection.json("POST", "/api/batch", call)) as { results: unknown[] };
    return given.map(({ model }, i) => this.$connection.decode(results[i], model)) as BatchResults<S, Operations>;
  }

  /** Stores a Blob, a File, bytes or text. The file's name gives it its type. */
  async $upload(content: object | string, options: RequestOptions & { filename?: string } = {}): Promise<Asset> {
    const filename = options.filename ?? (content as { name?: string }).name;
    const asset = (await this.$connection.json("POST", "/api/assets", {
      body: content,
      query: { filename },
      signal: options.signal,
    })) as Asset;
    return { ...asset, url: this.$connection.baseUrl + asset.url };
  }
}
