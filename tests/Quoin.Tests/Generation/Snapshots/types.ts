// DO NOT EDIT - This file is auto-generated

export type Tone =
  | "formal"
  | "casual";

export type Block =
  | Prose
  | Link
  | Gallery;

export type Owner =
  | string;

export type Question =
  | Choice
  | Pictured;

/** An article */
export interface Post {
  title: string
  slug: string
  status: string
  views: number
  rating: number | null
  featured: boolean
  publishAt: Date | null
  tone: Tone | null
  cover: string
  extra: unknown | null
  tags: string[]
  author: string | null
  related: string[]
  owner: Owner | null
  /** From top to bottom */
  blocks: Block[]
  // System fields
  id: string
  createdAt: Date
  updatedAt: Date
}

export interface CreatePostInput {
  title: string
  slug?: string
  views?: number
  rating?: number | null
  featured?: boolean
  publishAt?: Date | null
  tone?: Tone | null
  cover?: string
  extra?: unknown | null
  tags?: string[]
  author?: string | null
  related?: string[]
  owner?: Owner | null
  /** From top to bottom */
  blocks?: Block[]
}

export interface UpdatePostInput {
  title?: string
  slug?: string
  status?: string
  views?: number
  rating?: number | null
  featured?: boolean
  publishAt?: Date | null
  tone?: Tone | null
  cover?: string
  extra?: unknown | null
  tags?: string[]
  author?: string | null
  related?: string[]
  owner?: Owner | null
  /** From top to bottom */
  blocks?: Block[]
}

export interface Author {
  name: string
  born: Date | null
  team: string | null
  // System fields
  id: string
  createdAt: Date
  updatedAt: Date
}

export interface CreateAuthorInput {
  name: string
  born?: Date | null
  team?: string | null
}

export interface UpdateAuthorInput {
  name?: string
  born?: Date | null
  team?: string | null
}

export interface Team {
  label: string
  // System fields
  id: string
  createdAt: Date
  updatedAt: Date
}

export interface CreateTeamInput {
  label: string
}

export interface UpdateTeamInput {
  label?: string
}

export interface Prose {
  $type: "Prose"
  text: string
  align: string
}

export interface CreateProseInput {
  $type?: "Prose"
  text: string
}

export interface UpdateProseInput {
  text?: string
  align?: string
}

export interface Link {
  $type: "Link"
  post: string
  until: Date | null
}

export interface CreateLinkInput {
  $type?: "Link"
  post: string
  until?: Date | null
}

export interface UpdateLinkInput {
  post?: string
  until?: Date | null
}

export interface Gallery {
  $type: "Gallery"
  pictures: string[]
}

export interface CreateGalleryInput {
  $type?: "Gallery"
  pictures: string[]
}

export interface UpdateGalleryInput {
  pictures?: string[]
}

export type Quiz = {
  $type: "Quiz";
  /** The quiz's name */
  title?: string | undefined;
  level: number;
  /** In order. */
  questions: Question[];
};

export type Choice = {
  $type: "Choice";
  text: string;
  answers: string[];
  followUp?: Choice | undefined;
};

export type Pictured = {
  $type: "Pictured";
  text: string;
  /** What to draw */
  scene: string;
  /** The drawing */
  picture: string;
};

// The platform's own types where the project has them, and what a function needs of them where it does not.
type Platform<Name extends string, Fallback> = typeof globalThis extends Record<Name, { prototype: infer T }> ? T : Fallback;

export interface FunctionContext {
  /** Aborted when the job is cancelled or the function runs out of time. */
  signal: Platform<"AbortSignal", { readonly aborted: boolean }>;
  /** Stores a file and returns its URL. `type` is an extension, a file's name or a media type. */
  storeAsset(content: string | Uint8Array | ArrayBuffer | Platform<"Blob", never>, type?: string): Promise<string>;
}

/** A result needs `$type` only where a union would be ambiguous without it. */
export type Untagged<T> = T extends (infer Item)[] ? Untagged<Item>[] : T extends { $type: infer Tag } ? { [K in keyof T as K extends "$type" ? never : K]: Untagged<T[K]> } & { $type?: Tag } : T;

/** The default export of `functions/summarize.ts`. */
export type SummarizeFunction = (value: string, context: FunctionContext) => Untagged<Prose> | Promise<Untagged<Prose>>;

export interface FindManyOptions<T> {
  where?: Partial<T>
  select?: Partial<Record<keyof T, boolean>>
  limit?: number
  offset?: number
}
