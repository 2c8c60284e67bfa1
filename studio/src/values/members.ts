import { scalarOf, valueAt } from "../schema/lookup";
import type { FieldType } from "../schema/types";

function fits(type: FieldType, value: unknown): boolean {
  if (type.kind === "literal") return value === type.value;
  if (type.kind === "list") return Array.isArray(value);
  if (type.kind === "model") return valueAt(value, "$type") === type.name;
  const scalar = scalarOf(type);
  if (scalar === "Json") return true;
  if (scalar === "Int") return Number.isInteger(value);
  if (scalar === "DateTime") return typeof value === "string" && /^\d{4}-\d\d-\d\dT/.test(value);
  return typeof value === (scalar === "Float" ? "number" : scalar === "Boolean" ? "boolean" : "string");
}

export function memberFor(members: FieldType[], value: unknown): FieldType | undefined {
  const fitting = members.filter((member) => fits(member, value));
  return fitting.find((member) => member.kind === "literal" || member.kind === "model") ?? fitting[0];
}
