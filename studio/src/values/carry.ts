import { isPlainObject } from "../api/http";
import { scalarOf } from "../scalars/scalarOf";
import { findModel, membersOf, valueAt } from "../schema/lookup";
import type { FieldType, Model, Schema, Values } from "../schema/types";

/** Values that were written under one schema, by the names that another gives the same fields. `lost` are the fields that it lacks. */
export function carry(values: Values, model: Model, from: Schema, to: Schema): { values: Values; lost: string[] } {
  const lost = new Set<string>();
  const carryValue = (value: unknown, type: FieldType): unknown => {
    if (Array.isArray(value)) {
      const list = membersOf(from, type).find((member) => member.kind === "list");
      return list ? value.map((item) => carryValue(item, list.item)) : value;
    }
    const nested = scalarOf(type)?.isOpaque ? undefined : findModel(from, valueAt(value, "$type"));
    return nested && isPlainObject(value) ? carryFields(value, nested) : value;
  };
  const carryFields = (owner: Values, before: Model): Values => {
    const after = to.models.find(({ id }) => id === before.id);
    const entries = Object.entries(owner).flatMap(([name, value]): [string, unknown][] => {
      const field = before.fields.find((field) => field.name === name);
      if (!field) return [[name, name === "$type" ? (after?.name ?? value) : value]];
      const next = after?.fields.find(({ id }) => id === field.id);
      if (!next) lost.add(name);
      return next ? [[next.name, carryValue(value, field.type)]] : [];
    });
    return Object.fromEntries(entries);
  };
  return { values: carryFields(values, model), lost: [...lost] };
}
