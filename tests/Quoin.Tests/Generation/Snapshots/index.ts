// DO NOT EDIT - This file is auto-generated

export * from "./types.js";
export { QuoinClient, QuoinError, LaizyClient, ManagementClient } from "./client.js";
export type { Asset, ClientOptions, ComposeEvent, ContentData, ContentModel, EntryStatus, FetchRequest, FieldError, OrderBy, QuoinTypes, Revision, Streamed, Where } from "./client.js";
