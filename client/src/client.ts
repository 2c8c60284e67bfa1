import { type Asset, Assets, decodeAsset, type LibraryAsset, type UploadOptions } from "./assets.js";
import type { BatchOperation, BatchResults, IncompleteOperation, MixedResults, SomeIncomplete } from "./batch.js";
import type { Change } from "./changes.js";
import { type Connection, isPlainObject } from "./codec.js";
import { Feed, type SubscribeOptions } from "./feed.js";
import { Releases } from "./releases.js";
import type { CollectionName } from "./results.js";
import type { RequestOptions } from "./transport.js";

const feeds = new WeakMap<Connection, Feed>();

/** What a client has besides its collections. No model's name starts with "$". */
export class Client<S> {
  readonly $connection: Connection;
  readonly $releases: Releases<CollectionName<S>>;
  readonly $assets: Assets<CollectionName<S>>;

  constructor(connection: Connection) {
    this.$connection = connection;
    this.$releases = new Releases(connection);
    this.$assets = new Assets(connection);
  }

  /** Writes all of the operations or none. Those with `incomplete` save what may be half written. */
  $batch<const Operations extends readonly (BatchOperation<S> | IncompleteOperation<S>)[]>(
    operations: Operations & SomeIncomplete<Operations[number]>,
    options?: RequestOptions,
  ): Promise<MixedResults<S, Operations>>;
  /** Writes all of the operations or none, and gives each one's entry. */
  $batch<const Operations extends readonly BatchOperation<S>[]>(
    operations: Operations,
    options?: RequestOptions,
  ): Promise<BatchResults<S, Operations>>;
  async $batch(operations: readonly unknown[], options: RequestOptions = {}): Promise<unknown> {
    const given = operations as readonly { model: string; data?: unknown }[];
    const encoded = given.map((operation) =>
      isPlainObject(operation.data) ? { ...operation, data: this.$connection.encode(operation.data, operation.model) } : operation,
    );
    const call = { json: { operations: encoded }, signal: options.signal };
    const { results } = (await this.$connection.json("POST", "/api/batch", call)) as { results: unknown[] };
    return given.map(({ model }, i) => this.$connection.decode(results[i], model));
  }

  /** Stores a Blob, a File, bytes or text. Its type comes from the file's name, or else from the Blob or the content. */
  $upload(content: object | string, options?: UploadOptions): Promise<LibraryAsset>;
  /** The narrower signature, which programs name through `Parameters` and `ReturnType`. */
  $upload(content: object | string, options?: RequestOptions & { filename?: string }): Promise<Asset>;
  async $upload(content: object | string, options: UploadOptions = {}): Promise<LibraryAsset> {
    const { name, type } = content as { name?: string; type?: string };
    const filename = options.filename ?? name;
    const asset = await this.$connection.json("POST", "/api/assets", {
      body: content,
      headers: type && !filename ? { "Content-Type": type } : {},
      query: { filename, private: options.private ? "true" : undefined },
      signal: options.signal,
    });
    return decodeAsset(asset, this.$connection.baseUrl);
  }

  /** A token that may preview and writes nothing, for an hour or for `expiresIn` seconds. */
  async $previewToken({ expiresIn, signal }: RequestOptions & { expiresIn?: number | undefined } = {}): Promise<{
    token: string;
    expiresAt: Date;
  }> {
    const made = (await this.$connection.json("POST", "/api/preview-tokens", { json: { expiresIn }, signal })) as {
      token: string;
      expiresAt: string;
    };
    return { token: made.token, expiresAt: new Date(made.expiresAt) };
  }

  /** What has happened after a position, or without one only the present position. Ask again from `position` until `items` is empty. */
  async $changes(
    after?: number,
    { limit, signal }: RequestOptions & { limit?: number | undefined } = {},
  ): Promise<{ items: Change<CollectionName<S>>[]; position: number }> {
    return (await this.$connection.json("GET", "/api/changes", { query: { after, limit }, signal })) as never;
  }

  /** Calls `listener` with each change, in order and across outages, until the function that it returns is called. */
  $subscribe(listener: (change: Change<CollectionName<S>>) => void, options: SubscribeOptions<CollectionName<S>> = {}): () => void {
    const feed = feeds.get(this.$connection) ?? new Feed(this.$connection);
    feeds.set(this.$connection, feed);
    return feed.subscribe(listener as (change: Change) => void, options as SubscribeOptions);
  }
}
