import { type Connection, isPlainObject, mapValues } from "./codec.js";
import { invalidArgument } from "./errors.js";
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
          ? Equality<V> & { has?: Item }
          : Equality<V>;

/** In a filter, null stands for a field that reads leave out. */
type Operand<V> = undefined extends V ? Exclude<V, undefined> | null : V;

export type Where<T> = { [K in keyof T]?: Operand<T[K]> | Operators<Operand<T[K]>> | (T[K] extends Date ? null : never) } & {
  AND?: Where<T> | readonly Where<T>[];
  OR?: readonly Where<T>[];
  NOT?: Where<T> | readonly Where<T>[];
};

type Sortable<T> = { [K in keyof T]-?: NonNullable<T[K]> extends string | number | boolean | Date ? K : never }[keyof T] & string;

type SortKey<T> = Sortable<T> | `-${Sortable<T>}` | Partial<Record<Sortable<T>, "asc" | "desc">>;

/** `"-createdAt"`, `{ createdAt: "desc" }`, or a list of either. */
export type OrderBy<T> = SortKey<T> | `${"-" | ""}${Sortable<T>},${string}` | readonly SortKey<T>[];

export interface QueryOptions {
  where?: unknown;
  search?: string | undefined;
  draft?: boolean | undefined;
  select?: unknown;
  include?: unknown;
  orderBy?: unknown;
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
    select: selectedFields(options.select).join(",") || undefined,
    include: includedPaths(options.include).join(",") || undefined,
    orderBy: sortKeys(options.orderBy).join(",") || undefined,
    limit: options.limit,
    offset: options.offset,
    cursor: options.cursor,
  };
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
    const encode = (operand: unknown) => (connection.encode({ [field]: operand }, model) as Record<string, unknown>)[field];
    return isPlainObject(condition) && !("$type" in condition) ? mapValues(condition, encode) : encode(condition);
  });
}

/** With no field switched on, those switched off are left out of an otherwise whole entry. */
function selectedFields(select: unknown): string[] {
  const choices = isPlainObject(select) ? Object.entries(select) : [];
  const wanted = choices.filter(([, isWanted]) => isWanted).map(([field]) => field);
  return wanted.length > 0 ? wanted : choices.filter(([, isWanted]) => isWanted === false).map(([field]) => `-${field}`);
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
