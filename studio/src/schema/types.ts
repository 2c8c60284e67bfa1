export type Values = Record<string, unknown>;

export type Status = "draft" | "published" | "archived";

export interface Entry extends Values {
  id: string;
  updatedAt: string;
  _status: Status;
  _rev: number;
}

export interface Revision {
  rev: number;
  action: string;
  actor: string;
  at: string;
  entry: Entry;
  retired?: Values;
}

export type FieldType =
  | { kind: "scalar" | "model" | "reference" | "union"; name: string }
  | { kind: "list"; item: FieldType }
  | { kind: "literal"; value: string | number | boolean; label?: string };

export type Expression = { value: unknown } | { path: string[] } | { op: string; of: Expression[] };

/** How a model or field asks to be shown. */
export interface Form {
  label?: string;
  icon?: string;
  group?: string;
  title?: string;
  sidebar?: boolean;
  readOnly?: boolean;
  showIf?: Expression;
}

export interface Field {
  /** Outlasts a rename. */
  id?: number;
  name: string;
  type: FieldType;
  required: boolean;
  /** What it reads as while it has no value. */
  unset?: "zero" | "null" | "leftOut";
  form?: Form;
  /** For an inverse, the field of the other entries that refers to this one. */
  inverse?: string;
  default?: unknown;
  unique?: boolean;
  naturalIndex?: boolean;
  searchable?: boolean;
  min?: number;
  max?: number;
  pattern?: string;
  maxLength?: number;
  maxItems?: number;
  /** Media types and extensions, as in HTML. */
  accept?: string;
  /** In bytes. */
  maxSize?: number;
  description?: string;
  renderer?: string;
  itemRenderer?: string;
  /** The field that a slug is made from. */
  from?: string;
  stamp?: "publish";
  pipe?: { source: string; function: string };
}

export interface Model {
  id?: number;
  name: string;
  kind: string;
  dialect: "laizy" | "flowform";
  stored: boolean;
  description?: string;
  renderer?: string;
  singleton?: boolean;
  /** An entry's path on the user's site, with placeholders such as {category.slug}. */
  preview?: string;
  form?: Form;
  fields: Field[];
  inverses?: Field[];
}

export interface Schema {
  models: Model[];
  unions: { name: string; members: FieldType[] }[];
}

export interface SourceFile {
  path: string;
  text: string;
}

export interface SyncedSchema extends Schema {
  version: number;
  files: SourceFile[];
}
