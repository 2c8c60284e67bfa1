import { useSearchParams } from "react-router";
import { scalarOf } from "../scalars/scalarOf";
import { choicesOf } from "../schema/lookup";
import type { Field, Model, Schema } from "../schema/types";
import { searchFor } from "../values/search";

export type Filter = [field: string, operator: string, value: unknown];

export const updatedAt: Field = { name: "updatedAt", type: { kind: "scalar", name: "DateTime" }, required: true };
export const createdAt: Field = { ...updatedAt, name: "createdAt" };

function readFilter(text: string): Filter[] {
  try {
    const filter: unknown = JSON.parse(text);
    return Array.isArray(filter) && typeof filter[0] === "string" && typeof filter[1] === "string" ? [filter as Filter] : [];
  } catch {
    // An address that was cut short shows the rest of its view.
    return [];
  }
}

/** What a table shows. All of it is in the address, so that a view can be bookmarked and shared. */
export function useView(model: Model) {
  const [search, setSearch] = useSearchParams();
  const [text, status, sort] = [search.get("q") ?? "", search.get("status") ?? "", search.get("sort") ?? undefined];
  const filters = search.getAll("filter").flatMap(readFilter);

  const found = searchFor(model, text);
  const terms = [
    ...(found.where ? [found.where] : []),
    ...(status ? [{ _status: status }] : []),
    ...filters.map(([field, operator, value]) => ({
      [field]: { [operator]: value, ...(operator === "contains" && { mode: "insensitive" }) },
    })),
  ];

  /** Any change goes back to the first page, unless it names a cursor. */
  const change = (changes: Record<string, string | string[] | undefined>, state?: unknown) => {
    const next = new URLSearchParams(search);
    for (const [name, values] of Object.entries<(typeof changes)[string]>({ cursor: undefined, ...changes })) {
      next.delete(name);
      for (const value of [values].flat()) if (value) next.append(name, value);
    }
    setSearch(next, { replace: "q" in changes && text !== "", state });
  };

  return {
    text,
    status,
    filters,
    change,
    cursor: search.get("cursor") ?? undefined,
    sort: sort ?? (found.search ? undefined : "-createdAt"),
    query: { search: found.search, where: terms.length > 0 ? JSON.stringify({ AND: terms }) : undefined },
  };
}

export type View = ReturnType<typeof useView>;

export function isSortable(schema: Schema, field: Field): boolean {
  return scalarOf(field.type)?.isSortable ?? Boolean(choicesOf(schema, field.type));
}
