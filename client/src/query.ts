import { type Connection, isPlainObject, mapValues } from "./codec.js";
import { invalidArgument } from "./errors.js";
import type { CrossesList, ValueAt } from "./paths.js";
import type { TypeOf } from "./results.js";
import { toJson } from "./transport.js";

interface Equality<V> {
  eq?: V;
  not?: V;
}

interface Membership<V> {
  in?: readonly V[];
  notIn?: readonly V[];
}

interface Comparison<V> {
  lt?: V;
  lte?: V;
  gt?: V;
  gte?: V;
}

interface TextMatch {
  contains?: string;
  startsWith?: string;
  mode?: "insensitive" | "default";
}

type Operators<V, Set = NonNullable<V>> = [Set] extends [string]
  ? Equality<V> & Membership<V> & Comparison<string> & TextMatch
  : [Set] extends [number]
    ? Equality<V> & Membership<V> & Comparison<number>
    : [Set] extends [Date]
      ? Equality<V | string | null> & Membership<V | string | null> & Comparison<Date | string>
      : [Set] extends [boolean]
        ? Equality<V> & Membership<V>
        : [Set] extends [readonly (infer Item)[]]
          ? Equality<V> & { has?: Item; hasSome?: readonly Item[]; hasEvery?: readonly Item[] }
          : Equality<V>;

/** In a filter, null stands for a field that reads leave out. */
type Operand<V> = undefined extends V ? Exclude<V, undefined> | null : V;

type Condition<V> = Operand<V> | Operators<Operand<V>> | (V extends Date ? null : never);

type FieldConditions<T> = { [K in keyof T]?: Operand<T[K]> | Operators<Operand<T[K]>> | (T[K] extends Date ? null : never) };

export type Where<T> = FieldConditions<T> & {
  _changed?: boolean;
  AND?: Where<T> | readonly Where<T>[];
  OR?: readonly Where<T>[];
  NOT?: Where<T> | readonly Where<T>[];
};

/** Keys that something else checks, that every object has, or that are not known until the program runs. */
type IsOtherKey<S, Model, Key> = string extends Key
  ? true
  : Key extends keyof TypeOf<S, Model, "entry"> | keyof typeof Object.prototype | "_changed" | "AND" | "OR" | "NOT"
    ? true
    : false;

/** A path may end early, and then reads as null. */
type PathCondition<V> = [V] extends [never] ? never : Condition<V | null>;

/** A `Where` that may also have the `Paths`, such as "author.name". A call infers them from its keys. */
export type PathFilter<S, Model, Paths extends PropertyKey> = FieldConditions<TypeOf<S, Model, "entry">> & {
  [Path in Paths]?: IsOtherKey<S, Model, Path> extends true ? unknown : PathCondition<ValueAt<S, Model, Path>>;
} & {
  /** Whether it has unpublished changes, or is part of the release that is previewed. */
  _changed?: boolean;
  AND?: PathFilter<S, Model, Paths> | readonly PathFilter<S, Model, Paths>[];
  OR?: readonly PathFilter<S, Model, Paths>[];
  NOT?: PathFilter<S, Model, Paths> | readonly PathFilter<S, Model, Paths>[];
};

type Sortable<T> = { [K in keyof T]-?: NonNullable<T[K]> extends string | number | boolean | Date ? K : never }[keyof T] & string;

type SortKey<T> = Sortable<T> | `-${Sortable<T>}` | Partial<Record<Sortable<T>, "asc" | "desc">>;

/** `"-createdAt"`, `{ createdAt: "desc" }`, or a list of either. */
export type OrderBy<T> = SortKey<T> | `${"-" | ""}${Sortable<T>},${string}` | readonly SortKey<T>[];

type IsSortable<S, Model, Path, V = NonNullable<ValueAt<S, Model, Path>>> = [V] extends [never]
  ? false
  : [V, CrossesList<S, Model, Path>] extends [string | number | boolean | Date, false]
    ? true
    : false;

type PathTerm<S, Model, Term> = Term extends unknown ? (IsSortable<S, Model, FirstPath<Term>> extends true ? Term : never) : never;

type FirstPath<Term> = Term extends `-${infer Rest}` ? FirstPath<Rest> : Term extends `${infer First},${string}` ? First : Term;

type PathSortKey<S, Model, Paths extends PropertyKey, Terms> =
  | PathTerm<S, Model, Terms>
  | Extract<OrderBy<TypeOf<S, Model, "entry">>, string>
  | (Partial<Record<Sortable<TypeOf<S, Model, "entry">>, "asc" | "desc">> & {
      [Path in Paths]?: IsOtherKey<S, Model, Path> extends true
        ? unknown
        : IsSortable<S, Model, Path> extends true
          ? "asc" | "desc"
          : never;
    });

/** An `OrderBy` that may also have paths: the `Terms` as texts, and the `Paths` as keys. */
export type PathOrder<S, Model, Paths extends PropertyKey, Terms> =
  PathSortKey<S, Model, Paths, Terms> | readonly PathSortKey<S, Model, Paths, Terms>[];

export interface QueryOptions {
  where?: unknown;
  search?: string | undefined;
  draft?: boolean | undefined;
  links?: boolean | undefined;
  preview?: unknown;
  select?: unknown;
  include?: unknown;
  orderBy?: unknown;
  collation?: string | undefined;
  total?: boolean | undefined;
  limit?: number | undefined;
  offset?: number | undefined;
  cursor?: string | undefined;
}

export function toQuery(options: QueryOptions, connection: Connection, model: string): Record<string, string | number | undefined> {
  if (options.where !== undefined) refuseUndefined(options.where, "where");
  return {
    where: options.where === undefined ? undefined : toJson(encodeWhere(options.where, connection, model)),
    search: options.search,
    draft: options.draft ? "true" : undefined,
    links: options.links ? "true" : undefined,
    preview: toPreview(options.preview),
    select: selectedFields(options.select).join(",") || undefined,
    include: includedPaths(options.include).join(",") || undefined,
    orderBy: sortKeys(options.orderBy).join(",") || undefined,
    collation: options.collation,
    total: options.total ? "true" : undefined,
    limit: options.limit,
    offset: options.offset,
    cursor: options.cursor,
  };
}

function toPreview(preview: unknown): string | undefined {
  if (!preview) return undefined;
  return typeof preview === "string" ? preview : "true";
}

/** Proxies and CDNs commonly refuse an address of 8 KB. */
const longestQuery = 6000;

/** The body for `POST /api/query`, where a query is too long for an address. */
export function toBodyIfLong(query: Record<string, string | number | undefined>): object | undefined {
  const length = Object.values(query).reduce<number>((sum, value) => sum + encodeURIComponent(value ?? "").length, 0);
  if (length <= longestQuery) return undefined;
  const isJson = (name: string) => ["where", "draft", "links", "total"].includes(name) || (name === "preview" && query[name] === "true");
  return mapValues(query, (value, name): unknown => (typeof value === "string" && isJson(name) ? JSON.parse(value) : value));
}

/** JSON drops undefined, which would turn `{ slug: params.slug }` into a filter that matches everything. */
function refuseUndefined(value: unknown, path: string): void {
  if (value === undefined) throw invalidArgument(`${path} is undefined. Leave it out of the filter, or pass null to find unset values.`);
  if (isPlainObject(value) || Array.isArray(value)) {
    for (const [key, item] of Object.entries(value)) refuseUndefined(item, `${path}.${key}`);
  }
}

function encodeWhere(where: unknown, connection: Connection, model: string): unknown {
  if (Array.isArray(where)) return where.map((term) => encodeWhere(term, connection, model));
  if (!isPlainObject(where)) return where;

  return mapValues(where, (condition, field) => {
    if (["AND", "OR", "NOT"].includes(field)) return encodeWhere(condition, connection, model);
    const steps = field.split(".");
    const encode = (operand: unknown) => {
      const entry = steps.reduceRight((inner, step) => ({ [step]: inner }), operand);
      return steps.reduce((outer, step) => (outer as Record<string, unknown>)[step], connection.encode(entry, model));
    };
    return isPlainObject(condition) && !("$type" in condition) ? mapValues(condition, encode) : encode(condition);
  });
}

/** With no field switched on, those switched off are left out of an otherwise whole entry. */
function selectedFields(select: unknown, prefix = ""): string[] {
  const choices = isPlainObject(select) ? Object.entries(select) : [];
  const wanted = choices.filter(([, choice]) => choice).flatMap(([field, choice]) => selectedParts(choice, prefix + field));
  return wanted.length > 0 ? wanted : choices.filter(([, choice]) => choice === false).map(([field]) => `-${prefix}${field}`);
}

function selectedParts(choice: unknown, path: string): string[] {
  if (!isPlainObject(choice)) return [path];
  const parts = selectedFields(choice, `${path}.`);
  if (Object.values(choice).some(Boolean)) return parts;
  // The tag cannot be left out, so naming it only makes the server look inside.
  return [path, ...(parts.length > 0 ? parts : [`-${path}.$type`])];
}

function includedPaths(include: unknown): string[] {
  return Object.entries(isPlainObject(include) ? include : {}).flatMap(([field, inner]) => {
    const deeper = includedPaths(inner).map((path) => `${field}.${path}`);
    if (deeper.length > 0) return deeper;
    return inner ? [field] : [];
  });
}

function sortKeys(orderBy: unknown): string[] {
  if (typeof orderBy === "string") return [orderBy];
  if (Array.isArray(orderBy)) return orderBy.flatMap(sortKeys);
  return Object.entries(isPlainObject(orderBy) ? orderBy : {}).map(([field, direction]) => {
    if (direction !== "asc" && direction !== "desc") throw invalidArgument(`orderBy.${field} must be "asc" or "desc".`);
    return direction === "desc" ? `-${field}` : field;
  });
}
