import { scalarOf } from "../scalars/scalarOf";
import { findModel } from "../schema/lookup";
import type { FieldType, Model, Schema, Values } from "../schema/types";

/** What a control starts with. `within` ends a model that holds itself. */
export function blankValue(schema: Schema, type: FieldType, within: string[] = []): unknown {
  if (type.kind === "list") return [];
  if (type.kind === "literal") return type.value;
  const scalar = scalarOf(type);
  if (scalar) return scalar.blank;
  const model = type.kind === "model" && !within.includes(type.name) ? findModel(schema, type.name) : undefined;
  return model ? { $type: model.name, ...blankValues(schema, model, within) } : null;
}

export function blankValues(schema: Schema, model: Model, within: string[] = []): Values {
  const values = model.fields.map((field): [string, unknown] => [
    field.name,
    field.default ?? (field.required ? blankValue(schema, field.type, [...within, model.name]) : null),
  ]);
  return Object.fromEntries(values.filter(([, value]) => value !== null));
}
