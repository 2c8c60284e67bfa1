// DO NOT EDIT - This file is auto-generated

export * from "./types.js";
export { QuoinClient, QuoinError, LaizyClient, ManagementClient } from "./client.js";
export type { Asset, Change, ClientOptions, ComposeEvent, ContentData, ContentModel, CreateInput, EntryStatus, FetchRequest, FieldError, IncompleteEntry, IncompleteInput, ListedRelease, OrderBy, QueryResult, QuoinTypes, Release, ReleaseInput, Revision, Streamed, SubscribeOptions, UpdateInput, Where } from "./client.js";
export { imageUrl, nextImageLoader, srcSet } from "./client.js";
export type { ImageOptions, IncludedAsset, LibraryAsset, SrcSetOptions, Usage } from "./client.js";
