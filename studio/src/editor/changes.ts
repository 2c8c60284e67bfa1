import { isPlainObject } from "../api/http";
import { isEmpty, valueAt } from "../schema/lookup";
import type { Model, Values } from "../schema/types";
import { asText, label } from "../ui/format";

/** The fields of `after` that differ, as a PATCH takes them. */
export function changedValues(model: Model, before: Values, after: Values): Values {
  const changed = model.fields.filter(({ name }) => {
    const [old, now] = [valueAt(before, name), valueAt(after, name)];
    return old !== now && !(isEmpty(old) && isEmpty(now)) && JSON.stringify(old) !== JSON.stringify(now);
  });
  return Object.fromEntries(changed.map(({ name }) => [name, valueAt(after, name) ?? null]));
}

function leaves(value: unknown, place: string): [string, string][] {
  if (Array.isArray(value)) return value.flatMap((item, i) => leaves(item, `${place} ${i + 1}`));
  if (!isPlainObject(value)) return [[place, asText(value)]];
  return Object.entries(value).flatMap(([key, inner]) => leaves(inner, `${place} › ${key === "$type" ? "Kind" : label(key)}`));
}

/** Each single value that differs, with its place: "Blocks 2 › Text". */
export function differences(model: Model, before: Values, after: Values): { place: string; old: string; now: string }[] {
  return Object.keys(changedValues(model, before, after)).flatMap((name) => {
    const [old, now] = [new Map(leaves(valueAt(before, name), label(name))), new Map(leaves(valueAt(after, name), label(name)))];
    const rows = [...new Set([...now.keys(), ...old.keys()])].map((place) => ({
      place,
      old: old.get(place) ?? "",
      now: now.get(place) ?? "",
    }));
    return rows.filter((row) => row.old !== row.now);
  });
}

/** The value at a path such as `slides[2].title`. */
export function valueOn(values: Values, path: string): unknown {
  return (path.match(/[^.[\]]+/g) ?? []).reduce<unknown>(
    (inner, key) => (Array.isArray(inner) ? inner[Number(key)] : valueAt(inner, key)),
    values,
  );
}

export function describePath(path: string): string {
  return path
    .split(".")
    .map((step) => label(step.replace(/\[(\d+)\]/g, (_, index: string) => ` ${Number(index) + 1}`)))
    .join(" › ");
}
