import { isPlainObject } from "../api/http";
import { scalarOf } from "../scalars/scalarOf";
import { choiceLabel, fieldLabel } from "../schema/labels";
import { findModel, isEmpty, membersOf, valueAt } from "../schema/lookup";
import type { FieldType, Model, Schema, Values } from "../schema/types";
import { asText } from "../ui/format";

/** The fields of `after` that differ, as a PATCH takes them. */
export function changedValues(model: Model, before: Values, after: Values): Values {
  const changed = model.fields.filter(({ name }) => {
    const [old, now] = [valueAt(before, name), valueAt(after, name)];
    return old !== now && !(isEmpty(old) && isEmpty(now)) && JSON.stringify(old) !== JSON.stringify(now);
  });
  return Object.fromEntries(changed.map(({ name }) => [name, valueAt(after, name) ?? null]));
}

/** Without the rows that were added at the end of a list and never filled. One in the middle stays, so that errors keep their places. */
export function withoutBlankRows(schema: Schema, model: Model, values: Values): Values {
  const tidy = (value: unknown, type: FieldType | undefined): unknown => {
    if (!type || scalarOf(type)?.isOpaque) return value;
    if (Array.isArray(value) && type.kind === "list" && !scalarOf(type.item)?.isOpaque)
      return value.slice(0, value.findLastIndex((item) => item !== null) + 1).map((item) => tidy(item, type.item));
    const nested = findModel(schema, valueAt(value, "$type"));
    return nested && isPlainObject(value) ? withoutBlankRows(schema, nested, value) : value;
  };
  const typeOf = (name: string) => model.fields.find((field) => field.name === name)?.type;
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, tidy(value, typeOf(name))]));
}

interface Leaf {
  value: unknown;
  type: FieldType | undefined;
}

function leaves(schema: Schema, value: unknown, type: FieldType | undefined, place: string): [string, Leaf][] {
  if (Array.isArray(value))
    return value.flatMap((item, i) => leaves(schema, item, type?.kind === "list" ? type.item : undefined, `${place} ${i + 1}`));
  if (!isPlainObject(value)) return [[place, { value, type }]];
  const model = findModel(schema, value.$type);
  return Object.entries(value).flatMap(([key, inner]) =>
    leaves(
      schema,
      inner,
      model?.fields.find(({ name }) => name === key)?.type,
      `${place} › ${key === "$type" ? "Kind" : fieldLabel(model, key)}`,
    ),
  );
}

function spell(schema: Schema, { value, type }: Leaf): string {
  if (!type) return asText(value);
  return scalarOf(type)?.toText(value) ?? choiceLabel(schema, type, value);
}

/** Each single value that differs, with its place: "Blocks 2 › Text". */
export function differences(schema: Schema, model: Model, before: Values, after: Values) {
  const changed = changedValues(model, before, after);
  return model.fields
    .filter(({ name }) => Object.hasOwn(changed, name))
    .flatMap(({ name, type }) => {
      const leavesOf = (values: Values) => new Map(leaves(schema, valueAt(values, name), type, fieldLabel(model, name)));
      const [olds, nows] = [leavesOf(before), leavesOf(after)];
      return [...new Set([...nows.keys(), ...olds.keys()])].flatMap((place) => {
        const [old, now] = [olds.get(place), nows.get(place)];
        if (asText(old?.value) === asText(now?.value)) return [];
        const isReference = [old, now].every(
          (leaf) => !leaf || (leaf.type && membersOf(schema, leaf.type).every(({ kind }) => kind === "reference")),
        );
        return [{ place, old: old ? spell(schema, old) : "", now: now ? spell(schema, now) : "", isReference }];
      });
    });
}

/** The value at a path such as `slides[2].title`. */
export function valueOn(values: Values, path: string): unknown {
  return (path.match(/[^.[\]]+/g) ?? []).reduce<unknown>(
    (inner, key) => (Array.isArray(inner) ? inner[Number(key)] : valueAt(inner, key)),
    values,
  );
}
