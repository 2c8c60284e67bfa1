import type { Focus } from "./included.js";
import { type Call, type RequestOptions, segment, type Transport } from "./transport.js";

export interface Asset {
  name: string;
  /** A full URL, which can be written to an Image or File field as it is. */
  url: string;
  filename: string;
  contentType: string;
  size: number;
}

/** An asset with all that the library knows of it. */
export interface LibraryAsset extends Asset {
  /** Of the upright picture. Null for a file that the server does not decode. */
  width: number | null;
  height: number | null;
  alt: string;
  focus: Focus;
  /** A tiny copy as a `data:` URL, to show blurred while the picture loads. */
  placeholder: string | null;
  tags: string[];
  private: boolean;
  /** Where a private file can be read for at least 45 minutes, since its `url` alone cannot. */
  signedUrl?: string;
  /** Why a picture cannot be decoded. */
  problem: { code: string; message: string } | null;
  createdAt: Date;
}

export interface Use<Model = string> {
  model: Model;
  id: string;
  field: string;
  /** Only unpublished changes or incomplete values hold it. */
  unpublished: boolean;
  /** The id of a waiting release, where only that holds it. */
  release: string | null;
}

export interface Usage<Model = string> {
  /** The first 100 uses. */
  usedBy: Use<Model>[];
  /** How many there are in all. */
  uses: number;
}

export interface UploadOptions extends RequestOptions {
  /** By default a File's own. */
  filename?: string | undefined;
  /** Serve it only by the expiring address that `include` and `links` give. */
  private?: boolean | undefined;
}

export interface AssetFilter extends RequestOptions {
  /** Parts of words in `filename`, `alt` and `tags`. */
  search?: string | undefined;
  tag?: string | undefined;
  /** As on a field, such as "image/*, .pdf". */
  accept?: string | undefined;
  limit?: number | undefined;
  cursor?: string | undefined;
}

/** Omitted keys are kept, and `null` resets one. */
export interface AssetChanges {
  alt?: string | null | undefined;
  focus?: Focus | null | undefined;
  filename?: string | null | undefined;
  tags?: readonly string[] | null | undefined;
}

export function decodeAsset(json: unknown, baseUrl: string): LibraryAsset {
  const asset = json as Omit<LibraryAsset, "createdAt"> & { createdAt: string };
  const signed = asset.signedUrl ? { signedUrl: baseUrl + asset.signedUrl } : {};
  return { ...asset, ...signed, url: baseUrl + asset.url, createdAt: new Date(asset.createdAt) };
}

/** The library of uploaded and generated files. Each is addressed by its `name`. */
export class Assets<Model = string> {
  private readonly transport: Transport;

  constructor(transport: Transport) {
    this.transport = transport;
  }

  /** Newest first. */
  async list({ search, tag, accept, limit, cursor, signal }: AssetFilter = {}): Promise<{
    items: LibraryAsset[];
    nextCursor: string | null;
  }> {
    const call = { query: { search, tag, accept, limit, cursor }, signal };
    const page = (await this.transport.json("GET", "/api/assets", call)) as { items: unknown[]; nextCursor: string | null };
    return { ...page, items: page.items.map((item) => decodeAsset(item, this.transport.baseUrl)) };
  }

  async get(name: string, { signal }: RequestOptions = {}): Promise<LibraryAsset & Usage<Model>> {
    return this.request("GET", name, { signal });
  }

  async update(name: string, changes: AssetChanges, { signal }: RequestOptions = {}): Promise<LibraryAsset & Usage<Model>> {
    return this.request("PATCH", name, { json: changes, signal });
  }

  /** Erases it and its variants. Without `force`, it fails with `asset_in_use` while an entry uses it. */
  async delete(name: string, { force, signal }: RequestOptions & { force?: boolean | undefined } = {}): Promise<void> {
    await this.transport.json("DELETE", `/api/assets/${segment(name)}`, { query: { force: force ? "true" : undefined }, signal });
  }

  /** Puts the asset called `replacement` in its place in every entry or in none, and says in how many. */
  async replace(name: string, replacement: string, { signal }: RequestOptions = {}): Promise<{ entries: number }> {
    const call = { json: { with: replacement }, signal };
    return (await this.transport.json("POST", `/api/assets/${segment(name)}/replace`, call)) as { entries: number };
  }

  private async request(method: string, name: string, call: Call): Promise<LibraryAsset & Usage<Model>> {
    const asset = await this.transport.json(method, `/api/assets/${segment(name)}`, call);
    return decodeAsset(asset, this.transport.baseUrl) as LibraryAsset & Usage<Model>;
  }
}
