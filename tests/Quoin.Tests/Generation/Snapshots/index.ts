// DO NOT EDIT - This file is auto-generated

export * from "./types.js";
export { QuoinClient, QuoinError, LaizyClient, ManagementClient } from "./client.js";
export type { Asset, ClientOptions, ComposeEvent, ContentData, ContentModel, CreateInput, EntryStatus, FetchRequest, FieldError, OrderBy, QueryResult, QuoinTypes, Revision, Streamed, UpdateInput, Where } from "./client.js";
