import type { Connection } from "./codec.js";
import { Collection } from "./collection.js";
import type { EntryStatus, SystemFields } from "./results.js";
import { segment } from "./transport.js";

/** An entry as Laizy's management API wraps it. */
export interface ContentData {
  id: string;
  modelName: string;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- Laizy programs read these fields without a cast.
  data: Record<string, any>;
  status: EntryStatus;
  createdAt: Date;
  updatedAt: Date;
}

export interface ContentModel {
  name: string;
  fields: { name: string; type: string; required: boolean }[];
}

type AnyModel = Record<string, { value: object; entry: SystemFields; input: object; links: object; holds: object }>;

function toContentData(modelName: string, entry: SystemFields): ContentData {
  const { id, createdAt, updatedAt, _status: status } = entry;
  const data = Object.entries(entry).filter(([key]) => !["id", "createdAt", "updatedAt", "_status", "_rev"].includes(key));
  return { id, modelName, data: Object.fromEntries(data), status, createdAt, updatedAt };
}

export class Management {
  readonly $connection: Connection;

  constructor(connection: Connection) {
    this.$connection = connection;
  }

  async createContentData(input: { modelName: string; data: object; status?: EntryStatus | undefined }): Promise<ContentData> {
    return toContentData(input.modelName, await this.collection(input.modelName).create(input.data, { status: input.status }));
  }

  async listContentData(input: {
    modelName: string;
    status?: EntryStatus | undefined;
    limit?: number | undefined;
    offset?: number | undefined;
  }): Promise<ContentData[]> {
    const where = input.status ? { _status: input.status } : undefined;
    const entries = await this.collection(input.modelName).findMany({ where, limit: input.limit, offset: input.offset });
    return entries.map((entry) => toContentData(input.modelName, entry));
  }

  async updateContentData(input: { id: string; data?: object | undefined; status?: EntryStatus | undefined }): Promise<ContentData> {
    const modelName = await this.modelOf(input.id);
    return toContentData(modelName, await this.collection(modelName).update(input.id, input.data ?? {}, { status: input.status }));
  }

  async deleteContentData(input: { id: string }): Promise<void> {
    await this.collection(await this.modelOf(input.id)).delete(input.id);
  }

  async listContentModels(): Promise<ContentModel[]> {
    return ((await this.$connection.json("GET", "/api/content")) as { items: ContentModel[] }).items;
  }

  private collection(modelName: string): Collection<AnyModel, string> {
    return new Collection(this.$connection, modelName);
  }

  private async modelOf(id: string): Promise<string> {
    return ((await this.$connection.json("GET", `/api/entries/${segment(id)}`)) as { model: string }).model;
  }
}
