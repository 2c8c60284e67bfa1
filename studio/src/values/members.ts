import { scalarOf } from "../scalars/scalarOf";
import { valueAt } from "../schema/lookup";
import type { FieldType } from "../schema/types";

function fits(type: FieldType, value: unknown): boolean {
  if (type.kind === "literal") return value === type.value;
  if (type.kind === "list") return Array.isArray(value);
  if (type.kind === "model") return valueAt(value, "$type") === type.name;
  if (type.kind === "reference") return typeof value === "string";
  return scalarOf(type)?.fits(value) ?? false;
}

export function memberFor(members: FieldType[], value: unknown): FieldType | undefined {
  const fitting = members.filter((member) => fits(member, value));
  return fitting.find((member) => member.kind === "literal" || member.kind === "model") ?? fitting[0];
}
